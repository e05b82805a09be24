//! The canvas's colours, which match `static/tokens.css`.

use nacre_scene::Material;

pub type Rgb = [u8; 3];

/// Above this loss tangent a material is drawn as a metal.
const METAL_LOSS_TANGENT: f64 = 1e3;
/// The permittivity that gets the deepest tint.
const DEEPEST_PERMITTIVITY: f64 = 16.0;

pub struct Palette {
    pub paper: &'static str,
    pub halo: &'static str,
    pub grid: &'static str,
    pub axis: &'static str,
    pub ink: &'static str,
    pub accent: &'static str,
    pub danger: &'static str,
    pub current: &'static str,
    pub ray: &'static str,
    pub sheet: &'static str,
    /// Blue to orange through the paper's colour, which most colour-blind readers tell apart.
    pub wave: &'static [Rgb],
    dielectric: [Rgb; 2],
}

const LIGHT: Palette = Palette {
    paper: "#f9fafb",
    halo: "rgb(255 255 255 / 85%)",
    grid: "rgb(24 34 44 / 5%)",
    axis: "rgb(24 34 44 / 14%)",
    ink: "#18222c",
    accent: "#0b7285",
    danger: "#d6202a",
    current: "rgb(112 52 190 / 62%)",
    ray: "#6127ad",
    sheet: "#1c7c3c",
    wave: &[
        [28, 74, 148],
        [92, 150, 208],
        [186, 214, 236],
        [249, 250, 251],
        [250, 212, 180],
        [232, 140, 84],
        [166, 54, 24],
    ],
    dielectric: [[238, 247, 247], [30, 130, 144]],
};

const DARK: Palette = Palette {
    paper: "#0f1318",
    halo: "rgb(15 19 24 / 80%)",
    grid: "rgb(230 235 240 / 5%)",
    axis: "rgb(230 235 240 / 15%)",
    ink: "#e6ebf0",
    accent: "#5cc9d8",
    danger: "#ff6b6b",
    current: "rgb(196 156 255 / 70%)",
    ray: "#cfaeff",
    sheet: "#7be39b",
    wave: &[
        [160, 214, 255],
        [58, 130, 204],
        [28, 62, 108],
        [15, 19, 24],
        [100, 48, 30],
        [204, 106, 48],
        [255, 204, 140],
    ],
    dielectric: [[20, 30, 36], [70, 170, 182]],
};

/// Rises steadily in lightness.
pub const MAGNITUDE: &[Rgb] = &[
    [10, 12, 34],
    [46, 32, 104],
    [116, 44, 128],
    [190, 66, 110],
    [240, 122, 78],
    [252, 190, 104],
    [253, 248, 200],
];

/// Ends where it starts.
pub const PHASE: &[Rgb] = &[
    [44, 28, 62],
    [76, 84, 168],
    [134, 170, 204],
    [236, 232, 234],
    [214, 156, 122],
    [156, 62, 76],
    [44, 28, 62],
];

impl Palette {
    pub fn of(dark: bool) -> &'static Self {
        if dark { &DARK } else { &LIGHT }
    }

    /// A material's colour, and whether it is a metal, which hides the field.
    pub fn material(&self, material: &Material, frequency_hz: f64) -> (Rgb, bool) {
        if material.impedance_ohm().is_some() {
            return ([96, 104, 128], true);
        }
        let Some(constants) = material.at(frequency_hz) else {
            return ([134, 145, 157], true);
        };
        let eps = constants.eps;
        let loss_tangent = (eps.im / eps.re).abs();
        if loss_tangent > METAL_LOSS_TANGENT && eps.norm() > METAL_LOSS_TANGENT {
            return ([198, 134, 94], true);
        }
        if eps.re < 0.0 {
            return ([222, 184, 84], false);
        }
        let depth = (eps * constants.mu).norm().ln() / DEEPEST_PERMITTIVITY.ln();
        let lossless = along(&self.dielectric, depth);
        (
            along(&[lossless, [110, 92, 150]], loss_tangent.sqrt()),
            false,
        )
    }
}

/// The colour at a share of the way along evenly spaced stops.
pub fn along(stops: &[Rgb], share: f64) -> Rgb {
    let place = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let index = (place as usize).min(stops.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [index, index + 1].map(|stop| f64::from(stops[stop][channel]));
        (from + (to - from) * (place - index as f64)).round() as u8
    })
}

pub fn css([red, green, blue]: Rgb, opacity: f64) -> String {
    format!("rgb({red} {green} {blue} / {opacity})")
}

/// The colour of a material's swatch.
pub fn material_colour(material: &Material, frequency_hz: f64, dark: bool) -> String {
    css(Palette::of(dark).material(material, frequency_hz).0, 1.0)
}
