//! The tutorial's program, which `manual` runs in a process of its own.

use partita::Cluster;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let report = Cluster::new().plot("communities.svg").run("fixtures/lesmis.csv")?;
    println!("modularity {:.4}", report.number("modularity").ok_or("no modularity")?);

    let table = report.table().ok_or("no table")?;
    let names = table.names("vertex").ok_or("no names")?;
    let communities = table.integers("community").ok_or("no communities")?;
    for (name, community) in names.iter().zip(communities) {
        if ["Cosette", "Myriel", "Valjean"].contains(&name.as_ref()) {
            println!("{name} is in community {community}");
        }
    }
    Ok(())
}

#[test]
#[ignore = "it needs the folder that the test of the manual prepares"]
fn program() {
    main().unwrap();
}
