//! A running `outlast serve`, and the commands to check it against.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

/// Ends when dropped.
pub struct Server {
    process: Child,
    pub port: u16,
}

impl Server {
    pub fn start(folder: &Path, arguments: &[&str]) -> Self {
        let mut command = outlast(folder);
        command.args(["serve", "--port", "0"]).args(arguments).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let port = line.split_once("http://127.0.0.1:").expect("the server says where it is").1;
        Self { port: port.trim_end().trim_end_matches('/').parse().unwrap(), process }
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Sends a request with exactly these headers, each ending in a line break.
    pub fn send(&self, request: &str, headers: &str, body: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        let length = body.len();
        let head = format!(
            "{request} HTTP/1.1\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n"
        );
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream
    }

    pub fn host(&self) -> String {
        format!("Host: 127.0.0.1:{}\r\n", self.port)
    }

    pub fn ask(&self, path: &str, question: &Value) -> TcpStream {
        self.send(&format!("POST /api/{path}"), &self.host(), question.to_string().as_bytes())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The status of a response, and its body if that is JSON.
pub fn answer(mut stream: TcpStream) -> (u16, Value) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let body = text.split_once("\r\n\r\n").unwrap().1;
    (text[9..12].parse().unwrap(), serde_json::from_str(body).unwrap_or_default())
}

fn outlast(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_outlast"));
    command.current_dir(folder);
    command
}

/// What a command prints. Its arguments are split at spaces.
pub fn printed(folder: &Path, arguments: &str) -> String {
    let output = outlast(folder).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Forty years of steady returns: 11 periods of 30 years, which all last.
pub fn steady_returns() -> String {
    let rows = (1900..1940).map(|year| format!("{year},0.05,0.03\n"));
    "year,stocks_real,bonds_real\n".to_owned() + &String::from_iter(rows)
}
