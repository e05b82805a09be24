//! Step 4 of the recursion: the joint response of the regions that share a parent.

use std::sync::Arc;

use nacre_scene::results::MatrixRole;

use super::layer::Layer;
use super::recursion::{self, Response};
use super::store::OperatorStore;
use crate::basis::Basis;
use crate::basis::fingerprint::{self, Key};
use crate::linalg::{Block, Grid};
use crate::mesh::Boundary;
use crate::operators::{self, Green};
use crate::problem::WaveMedium;

/// A boundary's current or its dampers, with that boundary.
type Member<'a> = (&'a Basis, &'a Boundary);

/// The response, and its name in the cache. `damped` is a domain whose dampers join its children.
pub(super) fn response(
    store: &mut OperatorStore,
    siblings: &[(&Layer, &Boundary)],
    damped: Option<&Boundary>,
    medium: &WaveMedium,
    role: MatrixRole,
) -> (Arc<Response>, Key) {
    let placed = |(layer, boundary): &(&Layer, &Boundary)| (layer.key, boundary.place);
    let key = store.key(
        "response",
        medium,
        (
            siblings.iter().map(placed).collect::<Vec<_>>(),
            damped.map(|it| it.place),
        ),
    );
    let response = store.cached_step(key, |store| {
        let (mut members, components) = (Vec::new(), store.components);
        let dampers = |count: usize| {
            (
                Arc::new(recursion::dampers(medium, components * count)),
                components * count,
            )
        };
        for (layer, boundary) in siblings {
            members.push((
                layer.equivalent().relation.clone(),
                components * boundary.basis.len(),
            ));
            members.extend(
                Some(boundary.dampers.len())
                    .filter(|&count| count > 0)
                    .map(dampers),
            );
        }
        members.extend(damped.map(|it| dampers(it.dampers.len())));
        let coupling = coupling(store, siblings, damped, medium);
        let matrix = recursion::sibling_system(medium, &members, &coupling);
        let system = store.monitor.factorise(role, matrix);
        let bytes = coupling.bytes() + system.bytes();
        let response = Response {
            members,
            coupling,
            system,
        };
        (response, bytes)
    });
    (response, key)
}

/// V₁₁.
fn coupling(
    store: &mut OperatorStore,
    siblings: &[(&Layer, &Boundary)],
    damped: Option<&Boundary>,
    medium: &WaveMedium,
) -> Grid {
    let members: Vec<Member> = (siblings.iter())
        .flat_map(|&(_, boundary)| boundary.members().map(move |basis| (basis, boundary)))
        .chain(damped.map(|boundary| (&boundary.dampers, boundary)))
        .collect();
    let sizes: Vec<usize> = members
        .iter()
        .map(|(basis, _)| store.components * basis.len())
        .collect();
    let green = store.green(medium);
    Grid::symmetric(&sizes, store.components, |i, j| {
        between(store, members[i], members[j], &green)
    })
}

/// V between two members, and its transpose. Pairs of bodies that are congruent share one block.
fn between(
    store: &mut OperatorStore,
    observer: Member,
    source: Member,
    green: &Green,
) -> [Arc<Block>; 2] {
    let is_self = std::ptr::eq(observer.0, source.0);
    let fill = |store: &mut OperatorStore| {
        let fill = || operators::between(observer.0, source.0, green);
        Block::from(store.monitor.fill(fill))
    };
    let key = |(basis, boundary): Member, (other_basis, other): Member| {
        let pose = fingerprint::pose(&boundary.basis, &other.basis, green.slack())?;
        let kinds = [basis, other_basis].map(std::mem::discriminant);
        let parts = (kinds, boundary.shape, other.shape, pose);
        Some(store.key("between", &green.medium, parts))
    };
    let sized = |block: Block| {
        let bytes = block.bytes();
        (block, bytes)
    };
    match (observer.0, key(observer, source).zip(key(source, observer))) {
        // A circle's action on itself is already part of its relation.
        (Basis::Circle(_), _) if is_self => [(); 2].map(|()| Arc::new(Block::zero())),
        (Basis::Panels(_), _) if is_self => {
            let own = store.self_operators(observer.1, &green.medium);
            [(); 2].map(|()| Arc::new(own.single.clone()))
        }
        (_, Some((key, reverse))) => {
            let block = store.cached(key, |store| sized(fill(store)));
            let transposed = store.cached(reverse, |_| sized(block.transposed()));
            [block, transposed]
        }
        (_, None) => {
            let block = fill(store);
            let transposed = block.transposed();
            [block, transposed].map(Arc::new)
        }
    }
}
