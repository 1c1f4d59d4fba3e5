//! `outlast data`, and plans that read files.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use serde_json::Value;

/// Made-up figures in the layout of the Macrohistory Database.
const MACROHISTORY: &str = "year,country,cpi,eq_tr,bond_tr\n\
    1900,Japan,1,,\n1901,Japan,1,0.1,0.02\n1902,Japan,2,,0.04\n1903,Japan,2,0.1,0.02\n\
    1900,USA,1,,\n1901,USA,1,0.2,0.01\n1902,USA,1,-0.1,0.03\n";

/// A working folder, with its own cache.
struct Folder(tempfile::TempDir);

struct Output {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run_with_address(&self, arguments: &str, address: &str) -> Output {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_outlast"))
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env("OUTLAST_CACHE_DIR", self.0.path().join("cache"))
            .env("OUTLAST_JST_URL", address)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Output { code: output.status.code().unwrap(), stdout, stderr }
    }

    fn run(&self, arguments: &str) -> Output {
        self.run_with_address(arguments, "not an address")
    }

    #[track_caller]
    fn stdout(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(output.code, 0, "{}", output.stderr);
        output.stdout
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.stdout(&format!("{arguments} --format json"))).unwrap()
    }

    /// Fetches from a server on loopback that gives one response.
    fn fetch(&self, status: &str, body: &str) -> Output {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}/", listener.local_addr().unwrap());
        let response = format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
            stream.write_all(response.as_bytes()).unwrap();
        });
        self.run_with_address("data fetch jst", &address)
    }
}

#[test]
fn every_bundled_name_in_the_list_can_be_shown() {
    let folder = Folder::with(&[]);
    let list = folder.json("data list");
    let bundled = list["tables"].as_array().unwrap().iter().filter(|it| it["status"] == "bundled");
    let names: Vec<&str> = bundled.map(|table| table["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["us", "us-assets", "us-monthly", "ssa-2020", "ssa-cohort", "uk"]);
    for name in names {
        assert!(folder.stdout(&format!("data show {name}")).contains("Credit"));
    }
}

#[test]
fn show_gives_the_sources_figures() {
    let folder = Folder::with(&[]);
    let history = folder.stdout("data show us --from 1900 --to 2014");
    assert!(
        ["8.31%", "19.69%", "2.05%", "8.63%"].iter().all(|it| history.contains(it)),
        "{history}"
    );
    let life = folder.json("data show ssa-2020 --sex female --born 1955");
    assert_eq!(
        format!("{:.2}", life["cohorts"][0]["life_expectancy"]["65"].as_f64().unwrap()),
        "21.51"
    );
}

#[test]
fn clean_tables_read_back_as_they_were() {
    let folder = Folder::with(&[("jst.csv", MACROHISTORY)]);
    for source in ["us", "jst.csv", "ssa-2020 --born 1960", "ssa-cohort --born 1945 --sex male"] {
        let clean = folder.stdout(&format!("data show {source} --format csv"));
        folder.write("clean.csv", &clean);
        assert_eq!(folder.stdout("data show clean.csv --format csv"), clean, "{source}");
    }
}

#[test]
fn gaps_are_shown_filled_or_refused() {
    let folder = Folder::with(&[("jst.csv", MACROHISTORY)]);
    let show = "data show jst.csv --country jpn";
    assert!(folder.stdout(show).contains("Japan stocks in 1902"));
    // Prices double in 1902, so a zero nominal return is a real loss of half.
    assert_eq!(folder.json(&format!("{show} --gaps flat"))["markets"][0]["assets"][0]["min"], -0.5);
    assert_eq!(folder.run(&format!("{show} --gaps refuse")).code, 2);
}

#[test]
fn a_spreadsheets_file_runs_as_its_clean_twin_does() {
    let folder = Folder::with(&[
        ("clean.csv", "year,stocks_real,bonds_real\n2001,0.1,0.02\n2002,-0.3,0.05\n2003,0.2,-0.01"),
        (
            "saved.csv",
            "My returns\r\n\r\nJahr;MSCI;Bonds\r\n2003;20;-1\r\n2002;(30);5\r\n2001;10,0;2\r\n",
        ),
    ]);
    let clean = folder.json("run --years 2 --rate 45% --data clean.csv");
    let saved = "run --years 2 --rate 45% --data saved.csv --columns stocks=MSCI";
    assert_eq!(folder.json(saved)["strategies"], clean["strategies"]);
    let output = folder.run(saved);
    assert!(output.stdout.contains("saved.csv: yearly") && output.stderr.contains("taken as real"));
}

#[test]
fn a_files_names_stay_text_in_csv() {
    let folder =
        Folder::with(&[("a.csv", "country,year,stocks_real\n=1+1,2001,0.1\n@b,2001,-0.2")]);
    let clean = folder.stdout("data show a.csv --format csv");
    assert_eq!(clean, "country,year,stocks_real\n'=1+1,2001,0.1\n'@b,2001,-0.2\n");
}

#[test]
fn bad_input_names_its_cause() {
    let folder = Folder::with(&[
        ("history.csv", "year,stocks_real\n2001,0.1\n2002,x"),
        ("life.csv", "age,qx\n65,0.1\n66,x"),
        ("other.csv", "name,size\na,1"),
    ]);
    for (arguments, cause) in [
        ("data show history.csv", "history.csv, row 3, column B"),
        ("data show life.csv", "life.csv, row 3, column B"),
        ("data show other.csv", "\"year\""),
        ("data show other.csv --sex male", "\"age\""),
        ("data show nothing", "outlast data list"),
        ("data show jst", "outlast data fetch jst"),
        ("data show us --born 1950", "is a history"),
        ("data show us --units percent", "not a file"),
        ("data show us --from 2100", "1872–2025"),
        ("data show ssa-2020 --country Peru", "is a life table"),
        ("data show ssa-2020 --format csv", "--born"),
        ("data show ssa-cohort --born 1800", "1900 to 2010"),
    ] {
        let output = folder.run(arguments);
        assert_eq!((output.code, output.stdout.as_str()), (2, ""), "{arguments}");
        assert!(output.stderr.contains(cause), "{arguments}: {}", output.stderr);
    }
}

#[test]
fn a_fetched_table_can_be_named_and_outlives_a_failed_fetch() {
    let folder = Folder::with(&[]);
    let run = "run --data jst --country US --years 2";
    assert!(folder.run(run).stderr.contains("outlast data fetch jst"));
    let fetched = folder.fetch("200 OK", MACROHISTORY);
    assert!(fetched.code == 0 && fetched.stdout.contains("non-commercial"), "{}", fetched.stderr);
    assert_eq!(folder.fetch("200 OK", "<html>Sign in</html>").code, 2);
    assert_eq!(folder.json(run)["paths"], 1);
}

#[test]
fn one_country_gets_its_own_warnings_and_none_of_the_others() {
    let rows: String = (1950..1960)
        .map(|year| {
            let [japan, peru] = [(1955, "-0.9"), (1950, "")]
                .map(|(odd_year, odd)| if year == odd_year { odd } else { "0.05" });
            format!("{year},Japan,{japan},7\n{year},Peru,{peru},7\n{year},Canada,,7\n{year},USA,0.05,7\n")
        })
        .collect();
    let folder = Folder::with(&[("all.csv", &format!("year,country,stocks_real,GDP\n{rows}"))]);
    let run = "run --data all.csv --years 1 --set allocation.weights.stocks=1 --model bootstrap";
    for (country, expected) in [
        ("USA", [true, false, false, false]),
        ("japan", [true, true, false, false]),
        ("Peru", [true, false, true, false]),
    ] {
        for command in [run, "data show all.csv"] {
            let warnings =
                folder.json(&format!("{command} --country {country}"))["warnings"].to_string();
            let told =
                ["GDP", "-90%", "1950 in Peru", "Canada"].map(|words| warnings.contains(words));
            assert_eq!(told, expected, "{command}, {country}: {warnings}");
        }
    }
    let warnings = folder.json(&format!("{run} --country all"))["warnings"].to_string();
    assert!(["GDP", "-90%", "1950 in Peru", "Canada"].iter().all(|words| warnings.contains(words)));
}
