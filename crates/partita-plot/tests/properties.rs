//! Whatever is drawn, the result is well-formed SVG of a bounded size.

use graph_core::Partition;
use partita_plot::{Panel, embedding, quotient, render};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quick_xml::events::Event;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_stays_text_and_any_numbers_can_be_drawn(name in ".{0,12}", points in vec((any::<f64>(), proptest::num::f64::ANY), 0..9), log: bool) {
        let name = format!("<script>&{name}");
        let panel = Panel::new(&name, &name, &name).line(&name, points.clone()).dots(&name, points);
        let svg = render(&[if log { panel.log_x().log_y() } else { panel }]).unwrap();
        let mut reader = quick_xml::Reader::from_str(&svg);
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => prop_assert!(["svg", "text"].contains(&tag.name().0)),
                Event::Eof => break,
                _ => {}
            }
        }
    }
}

#[test]
fn a_million_vertices_give_a_small_picture() {
    let n = 1_000_000;
    let parts = Partition::new((0..n).map(|v| v % 5000).collect());
    let classes: Vec<_> = (0..n).map(|v| Some(v % 3)).collect();
    let panels = [
        quotient("colors", &parts, (1..n).map(|v| (v - 1, v, 1.0))),
        embedding(&["a", "b", "c"].map(String::from), &classes, |v| {
            vec![1.0, (v % 7) as f64, (v % 11) as f64]
        }),
    ];
    let svg = render(&panels).unwrap();
    assert!(svg.contains("The 50 largest of 5000 colors") && svg.len() < 500_000);
}
