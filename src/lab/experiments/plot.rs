//! Line plots as SVG.

use super::{Figure, Table};
use plotters::prelude::*;

/// Distinct also to the colour-blind.
const COLOURS: [RGBColor; 3] = [RGBColor(213, 94, 0), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];

/// Plots the first `series` columns of counts against the table's first column.
pub(super) fn with_plot(table: Table, series: usize, y_label: &str) -> Figure {
    let mut svg = String::new();
    draw(&table, series, y_label, &mut svg).expect("drawing into a string cannot fail");
    Figure { table, svg: Some(svg) }
}

fn draw(table: &Table, series: usize, y_label: &str, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
    let rows = table[1..].iter().map(|row| row[..=series].iter().map(|cell| cell.parse()).collect());
    let rows: Vec<Vec<u64>> = rows.collect::<Result<_, _>>()?;
    let (width, height) =
        rows.iter().fold((1, 1), |(x, y), row| (x.max(row[0]), row[1..].iter().fold(y, |y, &cell| y.max(cell))));
    let (area, font) = (SVGBackend::with_string(svg, (640, 340)).into_drawing_area(), ("sans-serif", 17));
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(22)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(0..width, 0..height + height / 10)?;
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT).x_labels(6).y_labels(6).bold_line_style(BLACK.mix(0.08)).label_style(font);
    mesh.x_desc(&table[0][0]).y_desc(y_label).draw()?;
    for (column, colour) in (1..=series).zip(COLOURS) {
        let line = LineSeries::new(rows.iter().map(|row| (row[0], row[column])), colour.filled().stroke_width(2))
            .point_size(3);
        let legend = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2));
        chart.draw_series(line)?.label(table[0][column].split(':').next().unwrap_or_default()).legend(legend);
    }
    chart.configure_series_labels().position(SeriesLabelPosition::LowerRight).label_font(font).draw()?;
    Ok(area.present()?)
}
