//! Downloads, against a mock of each service on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use hdmed_networks::{Download, read_network};
use hdmed_study::Notes;
use hdmed_table::TableOptions;

use crate::support::*;

type Log = Arc<Mutex<Vec<(String, Instant)>>>;

/// Answers up to twenty requests, and returns its address and the log of their paths.
fn mock(answer: impl Fn(&str) -> (u16, String) + Send + 'static) -> (String, Log) {
    let (listener, log) = (TcpListener::bind("127.0.0.1:0").unwrap(), Log::default());
    let (address, shared) =
        (format!("http://{}", listener.local_addr().unwrap()), Arc::clone(&log));
    std::thread::spawn(move || {
        for mut stream in listener.incoming().take(20).map(Result::unwrap) {
            let head = Vec::from_iter(
                BufReader::new(&stream)
                    .lines()
                    .map(Result::unwrap)
                    .take_while(|line| !line.is_empty()),
            );
            let path = head[0].split(' ').nth(1).unwrap();
            shared.lock().unwrap().push((path.to_owned(), Instant::now()));
            let (status, body) = answer(path);
            write!(
                stream,
                "HTTP/1.1 {status} X\r\nContent-Length: {}\r\nLocation: /moved\r\nConnection: close\r\n\r\n{body}",
                body.len()
            )
            .unwrap();
        }
    });
    (address, log)
}

fn paths(log: &Log) -> Vec<String> {
    log.lock().unwrap().iter().map(|request| request.0.clone()).collect()
}

fn kegg(path: &str) -> (u16, String) {
    match path.split('/').collect::<Vec<_>>()[1..] {
        ["list", "pathway", "xyz"] => (200, "xyz01100\tGlobal\npath:xyz00010\tOld style\nxyz00020\tNew\nxyz00030\tNo KGML\nxyz01521\tDrug resistance\nxyz04010\tSignalling\n".into()),
        ["get", id @ ("xyz00010" | "xyz00020"), "kgml"] => (200, KGML.replace("xyz00010", id)),
        ["list", "compound"] => (200, "C00022\tPyruvate; Pyruvic acid\n".into()),
        _ => (404, String::new()),
    }
}

#[test]
fn kegg_stops_at_a_refusal_resumes_and_keeps_its_pace() {
    let folder = Folder::new();
    let (out, read) = (folder.path("kegg"), || {
        read_network(&[folder.path("kegg")], &TableOptions::default(), &mut Notes::default())
    });
    let (refusing, log) =
        mock(|path| if path.contains("00020") { (403, String::new()) } else { kegg(path) });
    assert_refused(
        Download::kegg("xyz").base_url(refusing).run(&out, |_, _| ()),
        "refuses access (403)",
    );
    assert_eq!(paths(&log), ["/list/pathway/xyz", "/get/xyz00010/kgml", "/get/xyz00020/kgml"]);
    assert_refused(read(), "did not finish");

    let (willing, log) = mock(kegg);
    let done = Download::kegg("xyz").base_url(willing).run(&out, |_, _| ()).unwrap();
    assert_eq!(
        paths(&log),
        ["/list/pathway/xyz", "/get/xyz00020/kgml", "/get/xyz00030/kgml", "/list/compound"]
    );
    assert_eq!(
        (done.fetched.len(), done.kept.len(), done.unavailable),
        (2, 1, vec!["xyz00030".to_owned()])
    );
    // A slow machine can only widen these gaps.
    assert!(
        log.lock()
            .unwrap()
            .windows(2)
            .all(|pair| pair[1].1 - pair[0].1 > Duration::from_secs(1) / 3)
    );
    let network = read().unwrap();
    assert_eq!(
        (network.pathways().len(), network.compound("C00022").unwrap().name.as_deref()),
        (2, Some("Pyruvate"))
    );
}

#[test]
fn a_reply_cannot_steer_a_path_or_pass_for_a_map() {
    let folder = Folder::new();
    let run = |address| Download::kegg("xyz").base_url(address).run(folder.path("kegg"), |_, _| ());
    let (hostile, log) = mock(|_| (200, "../xyz00010\tEscape\n".into()));
    assert_refused(run(hostile), "'../xyz00010', which is not a pathway ID");
    assert_eq!(paths(&log).len(), 1);

    let (broken, _) =
        mock(
            |path| {
                if path.ends_with("kgml") { (200, "<html>busy</html>".into()) } else { kegg(path) }
            },
        );
    assert_refused(run(broken), "not what was asked for");
    assert!(!folder.path("kegg/xyz00010.xml").exists());
}

#[test]
fn an_unknown_organism_is_explained() {
    for status in [200, 400, 404] {
        let (folder, (address, _)) = (Folder::new(), mock(move |_| (status, "\n".into())));
        assert_refused(
            Download::kegg("hum").base_url(address).run(folder.path("kegg"), |_, _| ()),
            "KEGG has no organism 'hum'",
        );
    }
}

#[test]
fn human_gem_arrives_as_sbml() {
    let (folder, (address, log)) = (Folder::new(), mock(|_| (200, SBML_3.into())));
    Download::human_gem("1.18.0").base_url(&address).run(folder.path("gem"), |_, _| ()).unwrap();
    assert_refused(
        Download::human_gem("../1").base_url(&address).run(folder.path("gem"), |_, _| ()),
        "the release must be",
    );
    assert_eq!(paths(&log), ["/v1.18.0/model/Human-GEM.xml"]);
    assert_eq!(
        read_network(&[folder.path("gem")], &TableOptions::default(), &mut Notes::default())
            .unwrap()
            .pathways()
            .len(),
        1
    );
}

#[test]
fn a_download_that_cannot_serve_says_why() {
    let folder = Folder::new();
    let run = |download: Download, (address, _): (String, Log)| {
        download.base_url(address).run(folder.path("out"), |_, _| ())
    };
    assert_refused(
        run(Download::human_gem(Download::DEFAULT_RELEASE), mock(|_| (200, SBML_3.into()))),
        "checksum is not that of",
    );
    assert_refused(
        run(Download::kegg("xyz"), mock(|_| (308, String::new()))),
        "on to '/moved' (308)",
    );
    let no_maps =
        mock(|path| if path.ends_with("kgml") { (404, String::new()) } else { kegg(path) });
    assert_refused(run(Download::kegg("xyz"), no_maps), "none of the maps");
}
