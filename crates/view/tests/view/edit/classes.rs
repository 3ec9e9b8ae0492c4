//! Edits of classes, turns and the functions of road types.

use super::{after, diamond, solved, with_shortcut};
use wardrop_core::model::{LinkId, NodeId, Turn, VdfKind};
use wardrop_testing::support::assert_close;
use wardrop_view::edit::{Edit, LinkChange};

#[test]
fn banning_the_turn_onto_the_shortcut_undoes_braess_paradox() {
    let braess = with_shortcut(&diamond("x/100"));
    let turn = |to: usize, penalty| Edit::SetTurn(Turn { from: LinkId::new(0), to: LinkId::new(to), penalty });
    let banned = after(&braess, turn(4, None));
    assert_close(solved(&banned).user.total_time, 4000.0 * 65.0, 1e-9);
    assert_eq!(after(&banned, turn(4, Some(0.0))), braess);
    assert!(turn(3, None).apply(&braess).unwrap_err().cause.contains("do not meet"));
    let turns = after(&banned, Edit::DeleteLinks(vec![LinkId::new(1)])).network.turns;
    assert_eq!(turns, [Turn { from: LinkId::new(0), to: LinkId::new(3), penalty: None }]);
    assert!(after(&banned, Edit::DeleteNode(NodeId::new(2))).network.turns.is_empty());
}

#[test]
fn a_class_is_added_given_trips_barred_and_removed() {
    let (plain, origin, destination) = (diamond("x/100"), NodeId::new(0), NodeId::new(3));
    let edits = [
        Edit::AddClass("truck".into()),
        Edit::SetClassTrips { table: 0, origin, destination, class: 1, volume: 500.0 },
        Edit::ChangeLinks(vec![LinkId::new(0)], LinkChange::Access(1, false)),
        Edit::AddClass("van".into()),
        Edit::SetTrips { table: 0, origin, destination, volume: 9000.0 },
    ];
    let inputs = edits.into_iter().fold(plain, |inputs, edit| after(&inputs, edit));
    // 8,000 cars and 1,000 trucks are 10,000 car equivalents, half on each side. All trucks are on the southern one.
    let user = solved(&inputs).user;
    assert_close(user.classes[0].vehicles[2], 3000.0, 1e-6);
    assert_close(user.total_time, 9000.0 * 95.0, 1e-9);
    assert!(Edit::AddClass(" Truck".into()).apply(&inputs).is_err());
    let without = after(&inputs, Edit::RemoveClass(1));
    assert!(without.network.links[0].barred.is_empty() && without.demand[0].demand.class_shares() == [1.0, 0.0]);
    let none = after(&after(&without, Edit::RemoveClass(1)), Edit::RemoveClass(0));
    assert_close(solved(&none).user.total_time, 9000.0 * 90.0, 1e-9);
}

#[test]
fn a_function_goes_to_the_links_of_one_road_type() {
    let (all, first) = (Vec::from_iter(LinkId::all(4)), LinkId::new(0));
    let conical = *VdfKind::ALL.iter().find(|kind| kind.name == "conical").unwrap();
    let edits = [
        Edit::ChangeLinks(all.clone(), LinkChange::Kind(VdfKind::BPR)),
        Edit::ChangeLinks(all[..2].to_vec(), LinkChange::RoadType("street".into())),
        Edit::ChangeLinks(vec![first], LinkChange::Kind(conical)),
        Edit::ShareFunction(first),
    ];
    let inputs = edits.into_iter().fold(diamond("x/100"), |inputs, edit| after(&inputs, edit));
    assert_eq!(
        Vec::from_iter(inputs.network.links.iter().map(|link| link.vdf.kind() == conical)),
        [true, true, false, false]
    );
}
