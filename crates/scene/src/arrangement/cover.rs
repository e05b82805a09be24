//! Which outlines cover each cell of a graph. Only one point of each group of walls is tested, and
//! the rest follows from crossing walls, so that no sliver can be misjudged.

use kurbo::Rect;

use super::cycles::Cycles;
use super::graph::Graph;
use crate::outline::Outline;

/// Outlines with their winding numbers, none of which is zero, in rising order.
type Windings = Vec<(usize, i32)>;

/// For each cycle, the rising list of the outlines that cover the cell on its left. `None` if the
/// walls contradict each other.
pub(super) fn covers(
    graph: &Graph,
    cycles: &Cycles,
    outlines: &[&Outline],
    bounds: &[Rect],
) -> Option<Vec<Vec<usize>>> {
    let mut windings: Vec<Option<Windings>> = vec![None; cycles.list.len()];
    let mut covers = vec![Vec::new(); cycles.list.len()];
    for &outer in &cycles.outer {
        // Windings are first counted from the outside of the group.
        windings[outer] = Some(Vec::new());
        let (mut cells, mut next) = (vec![outer], 0);
        let mut present = vec![false; outlines.len()];
        let mut outside = Windings::new();
        while let Some(&cell) = cells.get(next) {
            for side in &cycles.list[cell].sides {
                let mut beyond = windings[cell].clone()?;
                for &(outline, direction) in &graph.runs[side.wall] {
                    let change = if side.reversed { direction } else { -direction };
                    add(&mut beyond, outline, change);
                }
                for &(outline, winding) in &beyond {
                    // A hole of this outline is in the group, so the outline covers the outside.
                    if !std::mem::replace(&mut present[outline], true) && winding < 0 {
                        add(&mut outside, outline, 1);
                    }
                }
                let across = cycles.with(side.opposite());
                match &windings[across] {
                    Some(known) if *known == beyond => {}
                    Some(_) => return None,
                    None => {
                        windings[across] = Some(beyond);
                        cells.push(across);
                    }
                }
            }
            next += 1;
        }
        let wall = &graph.walls[cycles.list[outer].sides[0].wall];
        let point = graph.vertices[wall.ends[0]];
        for (index, outline) in outlines.iter().enumerate() {
            if !present[index]
                && bounds[index].contains(point)
                && outline.signed_distance(point) < -graph.tolerance
            {
                add(&mut outside, index, 1);
            }
        }
        for cell in cells {
            let mut total = outside.clone();
            for &(outline, winding) in windings[cell].iter().flatten() {
                add(&mut total, outline, winding);
            }
            let once = |(outline, winding)| (winding == 1).then_some(outline);
            covers[cell] = total.into_iter().map(once).collect::<Option<_>>()?;
        }
    }
    Some(covers)
}

fn add(windings: &mut Windings, outline: usize, change: i32) {
    match windings.binary_search_by_key(&outline, |it| it.0) {
        Ok(place) if windings[place].1 + change == 0 => drop(windings.remove(place)),
        Ok(place) => windings[place].1 += change,
        Err(place) => windings.insert(place, (outline, change)),
    }
}
