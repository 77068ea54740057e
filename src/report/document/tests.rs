use serde_json::json;

use super::{Block, ColumnOrder, Columns, Document, Qualifier, Value};

const SHORT: ColumnOrder = &["cost", "name"];
const LONG: ColumnOrder = &["name", "remark", "cost"];
const ROWS: [(&str, f64); 2] = [("A & B", 1200.0), ("Łódź", 0.5)];

fn columns(layout: ColumnOrder) -> Columns<'static, (&'static str, f64)> {
    let mut table = Columns::<(&str, f64)>::new();
    table.add("name", |&(name, _)| name).titled("link");
    table.add("remark", |_| Value::Blank).optional();
    table.add("cost", |&(_, cost)| Value::Money(cost)).total(Value::Money(1200.5));
    table.add("new", |&(_, cost)| Value::Amount(2.0 * cost).qualified(Some(Qualifier::AtMost)));
    table.laid_out(layout, &[SHORT, LONG])
}

#[test]
fn a_column_that_no_layout_names_ends_every_one() {
    let ids = |layout| Vec::from_iter(columns(layout).shown().iter().map(|column| column.id));
    assert_eq!(ids(SHORT), ["cost", "name", "new"]);
    assert_eq!(ids(LONG), ["name", "remark", "cost", "new"]);
}

#[test]
fn the_same_columns_give_text_a_page_a_sheet_and_records() {
    let table = columns(LONG);
    let mut document = Document::default();
    document.add("Costs", [Block::Table(table.table(ROWS))]);
    let lines = [
        "Costs",
        "link       cost            new",
        "A & B  1,200.00  at most 2,400",
        "Łódź       0.50      at most 1",
        "Total  1,200.50",
    ];
    assert_eq!(document.to_string().lines().collect::<Vec<_>>(), lines);
    assert!(document.html("Title", "Checked").contains(r#"<td>A &amp; B</td><td class="figure">1,200.00</td>"#));
    assert_eq!(table.sheet("costs", ROWS).csv_text(), "name,cost,new\nA & B,1200,2400\nŁódź,0.5,1\ntotal,1200.5,\n");
    assert_eq!(table.records(&ROWS)[1], json!({"name": "Łódź", "remark": null, "cost": 0.5, "new": 1.0}));
}
