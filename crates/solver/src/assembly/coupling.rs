//! V₁₁ among siblings, with one block for all pairs of bodies that are congruent as pairs.

use std::sync::Arc;

use super::Assembler;
use crate::basis::Basis;
use crate::block::{Block, Grid};
use crate::medium::Medium;
use crate::mesh::Boundary;
use crate::special::Green;
use crate::{fingerprint, operators};

/// A boundary's current or its dampers, with that boundary.
type Member<'a> = (&'a Basis, &'a Boundary);

impl Assembler<'_, '_> {
    pub(super) fn coupling(&mut self, siblings: &[usize], medium: &Medium) -> Grid {
        let boundaries = siblings.iter().map(|&region| self.plan.boundary(region));
        let members: Vec<Member> = boundaries
            .flat_map(|boundary| boundary.members().map(move |basis| (basis, boundary)))
            .collect();
        let sizes: Vec<usize> = members.iter().map(|(basis, _)| basis.len()).collect();
        let green = self.green(medium);
        Grid::symmetric(&sizes, |i, j| self.between(members[i], members[j], &green))
    }

    /// V between two members, and its transpose.
    fn between(&mut self, observer: Member, source: Member, green: &Green) -> [Arc<Block>; 2] {
        let is_own = std::ptr::eq(observer.0, source.0);
        let fill = |this: &mut Self| {
            let fill = || operators::between(observer.0, source.0, green);
            Block::from(this.monitor.fill(fill))
        };
        let key = |(basis, boundary): Member, (other_basis, other): Member| {
            let pose = fingerprint::pose(&boundary.basis, &other.basis, green.slack())?;
            let kinds = [basis, other_basis].map(std::mem::discriminant);
            let parts = (kinds, boundary.shape, other.shape, pose);
            Some(self.key("between", &green.medium, parts))
        };
        let sized = |block: Block| {
            let bytes = block.bytes();
            (block, bytes)
        };
        match (observer.0, key(observer, source).zip(key(source, observer))) {
            // A circle's own term is part of its pair.
            (Basis::Circle(_), _) if is_own => [(); 2].map(|()| Arc::new(Block::zero())),
            (Basis::Panels(_), _) if is_own => {
                let own = self.own_layers(observer.1, &green.medium);
                [(); 2].map(|()| Arc::new(own.single.clone()))
            }
            (_, Some((key, reverse))) => {
                let block = self.cached(key, |this| sized(fill(this)));
                let transposed = self.cached(reverse, |_| sized(block.transposed()));
                [block, transposed]
            }
            (_, None) => {
                let block = fill(self);
                let transposed = block.transposed();
                [block, transposed].map(Arc::new)
            }
        }
    }
}
