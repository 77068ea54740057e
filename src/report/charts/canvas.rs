//! The few shapes that every picture is drawn with.

use maud::{Markup, html};

pub const WIDTH: f64 = 900.0;

type Point = (f64, f64);

#[derive(Clone, Copy)]
pub struct Stroke {
    pub colour: &'static str,
    pub width: f64,
    pub is_dashed: bool,
}

/// Later shapes lie over earlier ones.
#[derive(Default)]
pub struct Canvas(Vec<Markup>);

impl Stroke {
    pub fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, is_dashed: false }
    }

    pub fn dashed(colour: &'static str, width: f64) -> Self {
        Self { colour, width, is_dashed: true }
    }

    fn dashes(self) -> Option<&'static str> {
        self.is_dashed.then_some("5 4")
    }
}

fn pixels(value: f64) -> String {
    format!("{value:.1}")
}

impl Canvas {
    /// A white halo keeps it readable over lines.
    pub fn label(&mut self, (x, y): Point, anchor: &str, colour: &str, text: &str) {
        self.0.push(html! {
            text x=(pixels(x)) y=(pixels(y)) text-anchor=(anchor) fill=(colour)
                stroke="#fff" stroke-width="3" paint-order="stroke" { (text) }
        });
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, stroke: Stroke) {
        let points: String = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.0.push(html! {
            polyline points=(points) fill="none" stroke=(stroke.colour) stroke-width=(pixels(stroke.width))
                stroke-dasharray=[stroke.dashes()] {}
        });
    }

    /// It bends towards the middle point. `title` shows under the pointer.
    pub fn curve(&mut self, [(x1, y1), (x, y), (x2, y2)]: [Point; 3], stroke: Stroke, title: &str) {
        self.0.push(html! {
            path d=(format!("M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}")) fill="none" stroke=(stroke.colour)
                stroke-width=(pixels(stroke.width)) stroke-dasharray=[stroke.dashes()] { title { (title) } }
        });
    }

    pub fn dot(&mut self, (x, y): Point, colour: &str, title: &str) {
        self.0.push(html! {
            circle cx=(pixels(x)) cy=(pixels(y)) r="4.5" fill=(colour) stroke="#fff" { title { (title) } }
        });
    }

    /// A faint line across a chart, with its value on the left.
    pub fn grid_line(&mut self, [left, right]: [f64; 2], y: f64, value: &str) {
        self.line([(left, y), (right, y)], Stroke::solid("#e6e8ea", 1.0));
        self.label((left - 6.0, y + 4.0), "end", "#555", value);
    }

    /// A mark under a chart's lower edge.
    pub fn tick(&mut self, (x, y): Point, value: &str) {
        self.line([(x, y), (x, y + 4.0)], Stroke::solid("#999", 1.0));
        self.label((x, y + 18.0), "middle", "#555", value);
    }

    pub fn picture(self, title: &str, height: f64) -> Markup {
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox=(format!("0 0 {WIDTH} {height:.0}")) role="img"
                font-family="sans-serif" font-size="13" {
                title { (title) } "\n"
                rect width="100%" height="100%" fill="#fff" {} "\n"
                @for shape in self.0 { (shape) "\n" }
            } "\n"
        }
    }
}
