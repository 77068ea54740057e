//! Workbooks: their formats, merged cells, formulas, and what is hidden or has a twin.

use std::io::Write;

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::common::{Folder, in_project};
use crate::everyday::assert_read;

fn sheet<'a>(book: &'a mut Workbook, name: &str, rows: &[&str]) -> &'a mut Worksheet {
    let sheet = book.add_worksheet().set_name(name).unwrap();
    for (row, cells) in (0..).zip(rows) {
        sheet.write_row(row, 0, cells.split(',')).unwrap();
    }
    sheet
}

/// 15 from Graz to Wels, over modules of 10 for 70 and 30, and then what `change` does.
fn saved(change: impl FnOnce(&mut Workbook)) -> Folder {
    let (folder, mut book) = (Folder::new(), Workbook::new());
    sheet(&mut book, "links", &["source,target,capacity,cost", "Graz,Linz,10,70", "Linz,Wels,10,30"]);
    sheet(&mut book, "demands (old)", &["source,target,value", "Graz,Wels,15"]);
    change(&mut book);
    book.save(folder.path("net.xlsx")).unwrap();
    folder
}

fn links(book: &mut Workbook) -> &mut Worksheet {
    book.worksheet_from_index(0).unwrap()
}

#[test]
fn a_merged_cell_counts_for_all_of_its_rows() {
    let folder = saved(|book| _ = links(book).merge_range(1, 3, 2, 3, "70", &Format::new()).unwrap());
    assert_read(&folder, "net.xlsx", 280.0, "");
}

#[test]
fn a_formula_counts_only_if_it_was_calculated() {
    let folder = saved(|book| _ = links(book).write_formula(2, 3, "=D2*2").unwrap());
    folder.fails(2, "solve net.xlsx", &["[links]:3", "`=D2*2` was never calculated"]);
    let folder = saved(|book| _ = links(book).write_formula(2, 3, "=D2*2").unwrap().set_formula_result(2, 3, "140"));
    assert_read(&folder, "net.xlsx", 420.0, "");
}

#[test]
fn what_is_hidden_or_passed_over_is_named() {
    let newer = ["source,target,value", "Graz,Wels,25"];
    assert_read(
        &saved(|book| _ = links(book).set_row_hidden(2).unwrap()),
        "net.xlsx",
        200.0,
        "1 hidden row, from row 3",
    );
    assert_read(&saved(|book| _ = sheet(book, "demands", &newer)), "net.xlsx", 300.0, "not `demands (old)`");
    let folder = saved(|book| _ = sheet(book, "demands", &newer).set_hidden(true));
    assert_read(&folder, "net.xlsx", 200.0, "not the hidden `demands`");
    assert_read(&saved(|book| _ = sheet(book, "2027", &newer)), "net.xlsx", 200.0, "sheets not used: `2027`");
}

#[test]
fn excels_old_format_is_read() {
    let folder = Folder::new();
    // Two links of 10 Gbit/s share one cell with their price of 70.5, and carry 15,000 Mbit/s.
    folder.fetch(in_project("tests/cases/workbooks/merged.xls"), "net.xls");
    assert_read(&folder, "net.xls", 282.0, "converted to Gbit/s");
}

#[test]
fn an_open_document_is_read() {
    let cell = |text: &str| match text {
        "70" => {
            "<table:table-cell table:number-rows-spanned=\"2\" office:value-type=\"float\" office:value=\"70\"/>".into()
        }
        "" => "<table:covered-table-cell/>".into(),
        _ => format!("<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>"),
    };
    let row = |cells: &&str| {
        let state = if cells.starts_with("Linz") { "collapse" } else { "visible" };
        format!(
            "<table:table-row table:visibility=\"{state}\">{}</table:table-row>",
            cells.split(',').map(cell).collect::<String>()
        )
    };
    let table = |name: &str, rows: &[&str]| {
        format!("<table:table table:name=\"{name}\">{}</table:table>", rows.iter().map(row).collect::<String>())
    };
    let tables = table("links", &["source,target,capacity,cost", "Graz,Linz,10,70", "Linz,Wels,10,"])
        + &table("demands", &["source,target,value", "Graz,Wels,15"]);
    let folder = Folder::new();
    let mut archive = zip::ZipWriter::new(std::fs::File::create(folder.path("net.ods")).unwrap());
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        (
            "content.xml",
            format!(
                "<office:document-content><office:spreadsheet>{tables}</office:spreadsheet></office:document-content>"
            ),
        ),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(String::as_bytes(&text)).unwrap();
    }
    archive.finish().unwrap();
    assert_read(&folder, "net.ods", 280.0, "1 hidden row");
}

#[test]
fn the_format_of_a_number_may_give_its_unit() {
    let shown = |code| Format::new().set_num_format(code);
    let folder = saved(|book| {
        for row in 1..3 {
            links(book).write_with_format(row, 2, 10, &shown("0 \"Gbps\"")).unwrap();
            links(book).write_with_format(row, 3, 50, &shown("[$€-407] #,##0.00;[Red]-0")).unwrap();
        }
        book.worksheet_from_index(1).unwrap().write_with_format(1, 2, 25_000, &shown("#,##0\\ \"Mbit/s\"")).unwrap();
    });
    assert_read(&folder, "net.xlsx", 300.0, "converted to Gbit/s");
    folder.fails(0, "describe net.xlsx", &["EUR"]);
}

#[test]
fn a_workbook_that_is_written_over_is_kept() {
    let folder = saved(|_| {});
    let bytes = |name: &str| std::fs::read(folder.path(name)).unwrap();
    let filled_in = bytes("net.xlsx");
    folder.fails(0, "export nordic -o net.xlsx", &["the old net.xlsx is kept as", "net.xlsx.bak"]);
    assert_eq!(bytes("net.xlsx.bak"), filled_in);
    folder.ok("export nordic -o net.xlsx");
    assert!(!folder.path("net.xlsx.bak2").exists());
    let exported = bytes("net.xlsx");
    folder.ok("solve nordic -a wcs -o net.xlsx");
    assert_eq!(bytes("net.xlsx.bak2"), exported);
}

#[test]
fn a_text_too_long_for_a_cell_goes_on_in_further_ones() {
    let name = format!("{}end", "Linz - 𝄞 ".repeat(8000));
    let folder = Folder::new();
    folder.write("net/links.csv", format!("link,source,target,capacity,cost\n{name},Graz,Linz,10,70\n"));
    folder.write("net/demands.csv", "source,target,value\nGraz,Linz,15\n");
    folder.ok("solve net -a wcs -o report.xlsx");
    folder.ok("export net -o net.xlsx");
    folder.ok("export net.xlsx -o again");
    assert!(folder.read("again/links.csv").contains(&name));
}

#[test]
fn a_csv_file_that_stands_in_one_column_is_split() {
    let folder = saved(|book| {
        let sheet = book.add_worksheet().set_name("demands").unwrap();
        sheet.write_column(0, 0, ["source;target;value", "Graz;Wels;20,5"]).unwrap();
    });
    assert_read(&folder, "net.xlsx", 300.0, "not `demands (old)`");
}
