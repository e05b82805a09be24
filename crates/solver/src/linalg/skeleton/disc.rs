//! Where an element or a group lies.

use kurbo::Rect;

use crate::numerics::{Point, length};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub center: Point,
    pub radius: f64,
}

fn bounds(discs: impl Iterator<Item = Disc>) -> Rect {
    let square = |Disc { center, radius }| {
        Rect::from_center_size((center.re, center.im), (2.0 * radius, 2.0 * radius))
    };
    discs
        .map(square)
        .reduce(|a, b| a.union(b))
        .unwrap_or_default()
}

impl Disc {
    pub fn around(discs: impl Iterator<Item = Self> + Clone) -> Self {
        let middle = bounds(discs.clone()).center();
        let center = Point::new(middle.x, middle.y);
        Self {
            center,
            radius: discs
                .map(|it| length(it.center - center) + it.radius)
                .fold(0.0, f64::max),
        }
    }

    /// Orders some things along x or along y, whichever their centres spread more in.
    pub fn sort_along_widest(things: &mut [usize], disc: impl Fn(usize) -> Self) {
        let span = bounds(things.iter().map(|&it| Self {
            radius: 0.0,
            ..disc(it)
        }));
        let along = |thing: &usize| match (span.width() >= span.height(), disc(*thing).center) {
            (true, center) => center.re,
            (false, center) => center.im,
        };
        things.sort_by(|a, b| along(a).total_cmp(&along(b)));
    }
}
