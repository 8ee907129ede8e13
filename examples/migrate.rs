//! Migrates one model, and writes its report and its schedule beside the output:
//! `cargo run --no-default-features --features report --example migrate -- samples/bracket.ifc out.ifc`

use std::error::Error;
use std::fs::{self, File};

use reweld::{Comparison, Layout, Options, Review, ReviewFormat, Schedule, ScheduleFormat};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, source, destination] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: migrate INPUT OUTPUT".into());
    };
    let (input, mut options, layout) = (fs::read(source)?, Options::default(), Layout::default());
    options.assume("size=modelled")?;
    let plan = reweld::plan(&input, &options)?;

    for weld in plan.welds() {
        let values: Vec<_> = weld.properties().map(|(name, value)| format!("{name} = {value}")).collect();
        println!("{}: {}", weld.global_id(), values.join(", "));
        weld.open_values().for_each(|(name, _, reason)| println!("  {name} is open: {reason}"));
    }
    println!("{} changes; a length unit is {:?} mm", plan.changes().count(), plan.length_unit_mm());

    let mut output = Vec::new();
    plan.write(&mut output)?;
    plan.verify(&output)?;
    fs::write(destination, &output)?;

    let beside = |extension: &str| File::create(format!("{destination}.{extension}"));
    Review::of(source, &plan).write(ReviewFormat::Html, &layout, beside("html")?)?;
    Schedule::read(destination, &output, &options)?.write(ScheduleFormat::Xlsx, &layout, beside("xlsx")?)?;
    let comparison = Comparison::read((source, &input), (destination, &output), &options)?;
    println!(
        "the welds of the output {}",
        if comparison.differs() { "differ" } else { "are those of the input" }
    );
    Ok(())
}
