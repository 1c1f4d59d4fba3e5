//! Says how each file would be read: `cargo run --example read -- returns.xlsx`.

use outlast_ingest::{HistoryOptions, read_histories, read_life_tables};

fn main() {
    for path in std::env::args_os().skip(1).map(std::path::PathBuf::from) {
        match (read_histories(&path, &HistoryOptions::default()), read_life_tables(&path, None)) {
            (Ok(markets), _) => println!("{}\n{:#?}", markets.reading(), markets.notices()),
            (_, Ok(tables)) => println!("{}\n{:#?}", tables.reading(), tables.notices()),
            (Err(history), Err(life)) => println!("as returns: {history}\nas a life table: {life}"),
        }
    }
}
