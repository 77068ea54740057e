//! CSV files as spreadsheets save them. Each must convert to the same network as the clean ones.

use crate::common::Folder;

const NODES: &str = "node,longitude,latitude\nKöln,6.96,50.94\nSão Paulo,-46.63,-23.55\nZürich,8.54,47.37\n";
const LINKS: &str = "link,source,target,capacity,cost\na,Köln,São Paulo,1000,12.5\na,Köln,São Paulo,4000,1234.5\nb,São Paulo,Zürich,1000,7\n";
const DEMANDS: &str = "source,target,value\nKöln,Zürich,1500\nSão Paulo,Köln,2.25\n";

fn folder_with(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::new();
    let clean = [("nodes.csv", NODES.as_bytes()), ("links.csv", LINKS.as_bytes()), ("demands.csv", DEMANDS.as_bytes())];
    clean.iter().chain(files).for_each(|(name, bytes)| folder.write(&format!("net/{name}"), bytes));
    folder
}

fn converted(files: &[(&str, &[u8])]) -> String {
    let folder = folder_with(files);
    folder.ok("export net -o net.txt");
    folder.read("net.txt").replace("# meta: [\"currency\",\"EUR\"]\n", "")
}

#[test]
fn ordinary_forms_read_like_the_clean_ones() {
    let clean = converted(&[]);
    let links = [
        LINKS.replace(',', ";").replace('.', ",").replace("1234", "1.234").replace("4000", "4.000"),
        LINKS.replace(',', "\t").replace("1234", "1\u{a0}234").replace('\n', "\r"),
        LINKS.replace("1234.5", "\"1,234.50\"").replace("4000", "\"4,000\"").replace("1000", "1E3"),
        format!("\u{feff}Link prices, 2026\n\n{}\n,,,,\n", LINKS.replace("link,source", "LINK, Source ").replace('\n', "\r\n\r\n")),
        "sep=;\nCost (EUR);Note;Target;Source;Link;Capacity\n12,5;x;São Paulo;Köln;a;1000\n7;;Zürich;São Paulo;b;1000\n1234,5;y;;;a;4000\n".into(),
        LINKS.replace('ö', "o\u{308}").replace("São Paulo", "São\u{a0}Paulo"),
    ];
    for text in links {
        assert_eq!(converted(&[("links.csv", text.as_bytes())]), clean, "{text}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{LINKS}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = DEMANDS.chars().map(|c| c as u8).collect();
    assert_eq!(converted(&[("links.csv", &utf16), ("demands.csv", &latin1)]), clean);
    let matrix = "Traffic\nfrom/to,Köln,São Paulo,Zürich\nKöln,-,,1500\nSão Paulo,2.25,0,0\nZürich,0,0,\n";
    assert_eq!(converted(&[("demands.csv", matrix.as_bytes())]), clean);
}

#[test]
fn a_folder_in_a_windows_code_page_keeps_its_names() {
    let folder = Folder::new();
    let write = |name: &str, text: &str| folder.write(name, encoding_rs::WINDOWS_1252.encode(text).0);
    write(
        "net/links.csv",
        "source,target,capacity,cost (€)\nMalmö,Tromsø,10,5\nTromsø,São Paulo,10,5\nOslo,Malmö,10,5\n",
    );
    write("net/demands.csv", "source,target,value\nMalmö,São Paulo,3\n");
    folder.ok("export net -o again/");
    assert!(folder.read("again/links.csv").contains("Tromsø,São Paulo"));
    assert!(folder.read("again/demands.csv").contains("Malmö,São Paulo"));

    // This one name reads as well in the Central European code page.
    write("net/demands.csv", "source,target,value\nOslo,Tromsø,3\n");
    folder.fails(2, "solve net", &["demands.csv:2", "code page", "save them all as UTF-8"]);
}

#[test]
fn broken_rows_are_refused_with_their_line() {
    let refuses =
        |name: &str, text: String, words: &[&str]| folder_with(&[(name, text.as_bytes())]).fails(2, "solve net", words);
    refuses(
        "demands.csv",
        DEMANDS.replace("\nSão Paulo", "\n\n\nSao Paulo"),
        &["demands.csv:5", "`Sao Paulo`", "nearest name is `São Paulo`"],
    );
    refuses("demands.csv", DEMANDS.replace("1500", "1,500"), &["demands.csv:2", "4 cells"]);
    refuses("demands.csv", DEMANDS.replace("1500", "lots"), &["demands.csv:2", "`lots`"]);
    refuses("demands.csv", DEMANDS.replace("value", "valeu"), &["demands.csv:1", "`valeu`", "--column value="]);
    refuses("demands.csv", ",Köln,Zürich\nKöln,0,1\n".into(), &["not square"]);
    refuses("links.csv", LINKS.replace(",7", ",-7"), &["links.csv:4", "negative"]);
    refuses("links.csv", LINKS.replace(",1000,7", ""), &["links.csv:4", "missing"]);
    refuses("links.csv", LINKS.replace("\nb,", "\na,"), &["links.csv:4", "repeated"]);
    refuses("links.csv", LINKS.replace("12.5", "\"12,5\""), &["links.csv:3", "decimal mark"]);
    refuses("links.csv", LINKS.replacen("a,Köln", "\"a,Köln", 1), &["links.csv:2", "quote"]);
}

#[test]
fn a_number_that_could_be_two_is_not_guessed() {
    let folder = Folder::new();
    folder.write("demands.csv", "source;target;value\nOslo;Bergen;1.234\n");
    folder.fails(2, "solve nordic --demands demands.csv", &["demands.csv:2", "ambiguous", "1.234 or 1234"]);
    // The decimal points in comma-separated files say nothing about a file with semicolons.
    let mixed = folder_with(&[("demands.csv", "source;target;value\nKöln;Zürich;1.500\n".as_bytes())]);
    mixed.fails(2, "solve net", &["demands.csv:2", "ambiguous"]);
}
