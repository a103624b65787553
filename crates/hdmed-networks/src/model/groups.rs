//! Groups that hold other groups.

use std::collections::{HashMap, HashSet};

use super::Group;

/// Nesting can make a small file stand for the square of its size.
const MAX_MEMBERS: usize = 5_000_000;

/// Each group's name with each of its members, and with those of the groups within it. A group that
/// comes round to itself counts once.
pub(super) fn expand(groups: &[Group]) -> Result<Vec<(&String, &String)>, String> {
    let places = groups
        .iter()
        .enumerate()
        .flat_map(|(place, group)| group.ids.iter().map(move |id| (id, place)));
    let (places, mut members, mut steps) = (HashMap::<_, _>::from_iter(places), Vec::new(), 0);
    for (place, group) in groups.iter().enumerate() {
        let (mut seen, mut waiting) = (HashSet::from([place]), vec![group]);
        while let Some(inner) = waiting.pop() {
            steps += inner.members.len();
            if steps > MAX_MEMBERS {
                return Err(format!(
                    "with those nested in them, the groups have more than the limit of {MAX_MEMBERS} members"
                ));
            }
            for member in &inner.members {
                match places.get(member) {
                    Some(&nested) => waiting.extend(seen.insert(nested).then(|| &groups[nested])),
                    None => members.push((&group.name, member)),
                }
            }
        }
    }
    Ok(members)
}
