//! A fit that several workers share.

use wardrop_core::{
    examples::Example,
    settings::Settings,
    study::{Pause, Plan, Run, SharedTask},
};

#[test]
fn a_team_of_any_size_finds_exactly_what_one_worker_does() {
    let inputs = Example::City.inputs();
    for (uses_times, size) in [("true", 2), ("true", 6), ("false", 2), ("false", 6)] {
        let mut settings = Settings::default();
        settings.set("use-travel-times", uses_times).unwrap();
        let task = Run::new(Plan::new(&inputs, &settings).unwrap()).next_task().unwrap();
        let member = |member| SharedTask::new(task.clone(), inputs.clone(), settings.clone(), [member, size]);
        let (mut members, mut refits) = (Vec::from_iter((0..size).map(member)), None);
        let outcome = loop {
            let mut pauses = Vec::from_iter(members.iter_mut().map(|member| member.resume(refits.clone()).unwrap()));
            if let Pause::Done(outcome) = &mut pauses[0] {
                let outcome = outcome.clone();
                assert!(refits.is_some() && pauses[1..].iter().all(|pause| matches!(pause, Pause::Dismissed)));
                break outcome;
            }
            let handed_in = Vec::from_iter(pauses.into_iter().map(|pause| match pause {
                Pause::Waiting(refits) => refits,
                _ => panic!("A member left early"),
            }));
            // Either each did its share of the fits, or the leader alone renewed the times.
            let shares = Vec::from_iter(handed_in.iter().map(Vec::len));
            let is_renewal = uses_times == "true" && shares[0] == 1 && shares.iter().sum::<usize>() == 1;
            assert!(is_renewal || shares == vec![6 / size; size], "{shares:?}");
            refits = Some(handed_in.concat());
        };
        assert!(outcome == task.perform(&inputs, &settings, &mut |_| {}).unwrap(), "{uses_times} {size}");
    }
}
