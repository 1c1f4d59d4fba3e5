//! Fetching, against a server on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use outlast_ingest::DOWNLOADS;

use crate::support::*;

/// The address of a server that gives these responses, one to a connection.
fn serve(responses: Vec<Vec<u8>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/data", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for response in responses {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
            stream.write_all(&response).unwrap();
        }
    });
    address
}

fn response(status: &str, body: &[u8]) -> Vec<u8> {
    let head =
        format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
    [head.as_bytes(), body].concat()
}

#[test]
fn a_redirect_is_followed_into_a_new_folder() {
    let (folder, workbook) = (tempfile::tempdir().unwrap(), xlsx(&[("Sheet1", MACROHISTORY)]));
    let address =
        serve(vec![response("302 Found\r\nLocation: /moved", b""), response("200 OK", &workbook)]);
    let path = DOWNLOADS[0].fetch_from(&address, &folder.path().join("a/b")).unwrap();
    assert_eq!(std::fs::read(path).unwrap(), workbook);
}

#[test]
fn a_failed_download_leaves_the_old_copy_whole() {
    let (folder, workbook) = (tempfile::tempdir().unwrap(), xlsx(&[("Sheet1", MACROHISTORY)]));
    let fetch = |response| DOWNLOADS[0].fetch_from(&serve(vec![response]), folder.path());
    let whole = response("200 OK", &workbook);
    let path = fetch(whole.clone()).unwrap();
    let unmeasured = |body: &[u8]| [b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n", body].concat();
    for (response, cause) in [
        (response("404 Not Found", b"gone"), "404"),
        (response("200 OK", b"<html>Please sign in</html>"), "web page"),
        (response("200 OK", CLEAN.as_bytes()), "some other table"),
        (whole[..whole.len() - 100].to_vec(), "disconnected"),
        (unmeasured(&workbook[..workbook.len() - 100]), "cut short"),
        (unmeasured(MACROHISTORY.as_bytes()), "not a workbook"),
    ] {
        assert_refused(fetch(response), &["nothing was changed", cause]);
        assert_eq!(std::fs::read(&path).unwrap(), workbook);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
