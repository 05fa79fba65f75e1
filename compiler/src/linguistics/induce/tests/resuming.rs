use super::*;
use crate::base::Source;

fn inputs() -> (Corpus, Constraints, Options) {
    let lines = [("n v", 9), ("d", 1), ("v n n", 1), ("d n v", 9), ("n v d n", 10), ("v n", 10)];
    let options = Options { window: Some(20), retain: 0.5, threshold: 0.1, ..Options::default() };
    (corpus(&lines), "ROOT: v\nv: n\nn: d".parse().unwrap(), options)
}

fn start((corpus, constraints, options): &(Corpus, Constraints, Options)) -> Run<'_> {
    Run::induce(corpus, Some(constraints), None, options, &mut Diagnostics::default()).unwrap()
}

/// The checkpoint before each step and after the last, and all that the run ends in.
fn finish(mut run: Run<'_>) -> (Vec<String>, String) {
    let mut checkpoints = vec![run.checkpoint()];
    while run.step().unwrap().is_some() {
        checkpoints.push(run.checkpoint());
    }
    let induced = run.finish().unwrap();
    (checkpoints, format!("{}{:?}", induced.to_pcfg(), induced.exceptions()))
}

fn resumes_anywhere<'a>(start: impl Fn() -> Run<'a>) {
    let (checkpoints, result) = finish(start());
    assert!(checkpoints.len() > 2);
    for (step, checkpoint) in checkpoints.iter().enumerate() {
        let mut run = start();
        run.resume(&Source::new("checkpoint", checkpoint)).unwrap();
        assert_eq!(finish(run), (checkpoints[step..].to_vec(), result.clone()));
    }
}

#[test]
fn a_run_resumed_after_any_step_ends_the_same() {
    let inputs = inputs();
    resumes_anywhere(|| start(&inputs));
    let text = "S -> W S [0.3] | S W [0.1] | W [0.1] | W W [0.5]\nW -> 'n' [0.3] | 'v' [0.3] | 'd' [0.2] | W W [0.2]";
    let grammar =
        crate::front::nltk::cfg(&Source::new("g", text), &inputs.2.limits, &mut Diagnostics::default())
            .unwrap();
    resumes_anywhere(|| Run::retrain(&grammar, &inputs.0, &inputs.2, &mut Diagnostics::default()).unwrap());
}

/// Every later release must open this file.
const VERSION_1: &str = include_str!("version-1.checkpoint");

#[test]
fn version_1_opens() {
    let inputs = inputs();
    let mut run = start(&inputs);
    run.resume(&Source::new("checkpoint", VERSION_1)).unwrap();
    let (checkpoints, result) = finish(run);
    assert!(checkpoints[0].contains("\nat 20 0\n") && checkpoints[0].contains("\nimpossible 9\n"));
    assert!(result.contains("v_ -> \"v\" n_ ["), "{result}");
}

#[test]
fn a_checkpoint_that_does_not_fit_is_refused_with_the_remedy() {
    let refusal =
        |inputs: &_, text: &str| start(inputs).resume(&Source::new("c", text)).unwrap_err().render(false);
    let mut inputs = inputs();
    for end in (0..VERSION_1.len() - 1).step_by(7) {
        let error = refusal(&inputs, &VERSION_1[..end]);
        assert!(error.contains("cut short") && error.contains("without `--resume`"), "{error}");
    }
    assert!(refusal(&inputs, &VERSION_1.replace("at 20", "at 30")).contains("damaged"));
    assert!(refusal(&inputs, "mal checkpoint 2\n").contains("use a newer mal-compile"));
    assert!(refusal(&inputs, "n v\n").contains("not a checkpoint"));
    inputs.0.push(["v"]);
    assert!(refusal(&inputs, VERSION_1).contains("has changed"));
}
