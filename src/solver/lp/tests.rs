use proptest::prelude::*;

use super::*;
use crate::solver::Stop;

/// A feasible solution and a dual solution of equal value prove each other optimal.
fn assert_optimal(lp: &mut Lp) {
    assert_eq!(lp.solve(f64::INFINITY, &mut Effort::new(&Stop::default(), u64::MAX)), Status::Optimal);
    let mut dual_value = 0.0;
    for (number, row) in lp.rows.iter().enumerate() {
        let activity: f64 = row.entries.iter().map(|&(column, entry)| entry * lp.value[column as usize]).sum();
        assert!((activity - row.bound).abs() < 1e-6);
        dual_value += lp.dual(number) * row.bound;
    }
    for (members, &total) in lp.members.iter().zip(&lp.totals).skip(1) {
        assert!((members.iter().map(|&column| lp.value[column]).sum::<f64>() - total).abs() < 1e-6);
        let net = |column: usize| {
            lp.cost[column] - lp.entries[column].iter().map(|&(row, entry)| entry * lp.dual(row as usize)).sum::<f64>()
        };
        dual_value += total
            * members
                .iter()
                .filter(|&&column| lp.enabled[column])
                .map(|&column| net(column))
                .fold(f64::INFINITY, f64::min);
    }
    let in_use = (1..lp.cost.len()).filter(|column| !lp.spare.contains(column));
    assert!(in_use.clone().all(|column| lp.value[column] > -1e-7 && (lp.enabled[column] || lp.value[column] < 1e-7)));
    let value: f64 = in_use.map(|column| lp.cost[column] * lp.value[column]).sum();
    assert!((value - dual_value).abs() < 1e-3 + 1e-7 * value.abs(), "{value} against {dual_value}");
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]
    #[test]
    fn every_edit_leads_to_a_proven_optimum(seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut lp = Lp::new();
        let sets: Vec<Set> = (0..8).map(|_| lp.add_set(f64::from(rng.u8(1..4)))).collect();
        for &set in &sets {
_ = lp.add_column(set, 5.0, Vec::new());
}
let mut columns = Vec::new();
let mut snapshot = None;
        for _ in 0..80 {
            let entry = |rng: &mut fastrand::Rng| Some(f64::from(rng.i8(-1..3))).filter(|&entry| entry != 0.0 && rng.bool());
            match rng.u8(..10) {
                0..4 => {
                    let entries = (0..lp.row_count() as u32).filter_map(|row| Some((row, entry(&mut rng)?))).collect();
                    columns.push(lp.add_column(sets[rng.usize(..8)], f64::from(rng.u8(..9)), entries));
                }
                4..6 => {
                    let entries: Vec<_> = columns.iter().filter_map(|&column| Some((column, entry(&mut rng)?))).collect();
                    lp.add_row(f64::from(rng.i8(-3..8)), entries);
                }
                6 | 7 if !columns.is_empty() => lp.enable(columns[rng.usize(..columns.len())], rng.u8(..3) == 0),
                8 if snapshot.is_none() => _ = lp.drop_loose_rows(0),
                _ => match snapshot.take() {
                    Some(basis) => lp.restore(basis),
                    None => snapshot = Some(lp.snapshot()),
                },
            }
            assert_optimal(&mut lp);
        }
    }
}
