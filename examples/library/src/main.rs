//! Checks an algebra, prints its counterexample and asks a question, through the library alone.

use eacheck::{Algebra, Answer, Condition, Options, Setting};

fn main() -> Result<(), eacheck::Error> {
    let algebra = Algebra::parse(
        r#"
        extends = "scoped-row"
        [rules]
        merge = "<L | <L | r>> ~ <L | r>"
        "#,
    )?;
    let options = Options::new().size(4).max_memory(512 << 20);

    let report = algebra.check(&options)?;
    println!("lift: {:?}", report.setting(Setting::Lift));
    if let Some(counterexample) = report.counterexample(Condition::Removal) {
        println!("{counterexample}");
    }

    match algebra.ask("<Exc | <>> <= <Choice | <Exc | r>>", &options)? {
        Answer::Yes { rest: Some(rest), .. } => println!("yes, with the rest {rest}"),
        other => println!("{other:?}"),
    }
    Ok(())
}
