//! The picture of a BCF viewpoint, as PNG.

use embedded_graphics::mono_font::{MonoTextStyle, iso_8859_1};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{DrawTarget, Drawable, OriginDimensions, Pixel, Point, Size};
use embedded_graphics::text::{Alignment, Text};
use svgtypes::{SimplePathSegment, SimplifyingPathParser};
use tiny_skia::{Color, FillRule, LineCap, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::symbol::Symbol;

pub const WIDTH: u32 = 480;
pub const HEIGHT: u32 = 360;

/// Red, green and blue.
pub type Colour = [u8; 3];
pub const INK: Colour = [28, 36, 48];

#[derive(Clone)]
pub struct Canvas(Pixmap);

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

impl Canvas {
    pub fn white() -> Option<Self> {
        let mut pixmap = Pixmap::new(WIDTH, HEIGHT)?;
        pixmap.fill(Color::WHITE);
        Some(Self(pixmap))
    }

    pub fn set_pixel(&mut self, x: u32, y: u32, colour: Colour) {
        if x < WIDTH && y < HEIGHT {
            let start = 4 * (y * WIDTH + x) as usize;
            self.0.data_mut()[start..start + 3].copy_from_slice(&colour);
        }
    }

    /// Draws lines whose ends are in pixels from the top left corner.
    #[cfg(feature = "map")]
    pub fn lines(&mut self, lines: impl Iterator<Item = [glam::DVec2; 2]>, colour: Colour, width: f32) {
        let mut path = PathBuilder::new();
        for [from, to] in lines {
            path.move_to(from.x as f32, from.y as f32);
            path.line_to(to.x as f32, to.y as f32);
        }
        path.finish().iter().for_each(|path| self.stroke(path, colour, width, None));
    }

    fn stroke(&mut self, path: &Path, colour: Colour, width: f32, dash: Option<StrokeDash>) {
        let stroke = Stroke { width, dash, line_cap: LineCap::Round, ..Stroke::default() };
        self.0.stroke_path(path, &paint(colour), &stroke, Transform::identity(), None);
    }

    /// A line of text at the foot of the picture.
    pub fn caption(&mut self, text: &str) {
        let style = MonoTextStyle::new(&iso_8859_1::FONT_9X18_BOLD, BinaryColor::On);
        (HEIGHT - 26..HEIGHT).for_each(|y| (0..WIDTH).for_each(|x| self.set_pixel(x, y, [255; 3])));
        let Ok(_) = Text::new(text, Point::new(8, HEIGHT as i32 - 8), style).draw(self);
    }

    /// Draws a weld symbol in the middle, as large as fits.
    pub fn symbol(&mut self, symbol: &Symbol) {
        let [left, top, width, height] = symbol.frame.map(|side| side as f32);
        let scale = ((WIDTH - 20) as f32 / width).min((HEIGHT - 60) as f32 / height).min(1.5);
        let [x, y] = [(WIDTH, left, width), (HEIGHT, top, height)]
            .map(|(room, start, size)| room as f32 / 2.0 - (start + size / 2.0) * scale);
        let place = Transform::from_row(scale, 0.0, 0.0, scale, x, y);
        for own in &symbol.paths {
            let svgtypes::Transform { a, b, c, d, e, f } = own.transform.parse().unwrap_or_default();
            let transform = place
                .pre_concat(Transform::from_row(a as f32, b as f32, c as f32, d as f32, e as f32, f as f32));
            let Some(path) = outline(&own.outline).and_then(|path| path.transform(transform)) else {
                continue;
            };
            if own.class.contains("solid") {
                self.0.fill_path(&path, &paint(INK), FillRule::Winding, Transform::identity(), None);
            }
            self.stroke(
                &path,
                INK,
                2.0,
                StrokeDash::new(vec![8.0, 7.0], 0.0).filter(|_| own.class == "dashed"),
            );
        }
        let font = if scale < 1.3 { &iso_8859_1::FONT_7X13 } else { &iso_8859_1::FONT_10X20 };
        for own in &symbol.texts {
            let alignment = match own.class.split(' ').next() {
                Some("end") => Alignment::Right,
                Some("middle") => Alignment::Center,
                _ => Alignment::Left,
            };
            let at = Point::new((x + own.x as f32 * scale) as i32, (y + own.y as f32 * scale) as i32);
            let Ok(_) =
                Text::with_alignment(&own.text, at, MonoTextStyle::new(font, BinaryColor::On), alignment)
                    .draw(self);
        }
    }

    pub fn png(&self) -> Option<Vec<u8>> {
        self.0.encode_png().ok()
    }
}

/// The path that SVG spells so.
fn outline(text: &str) -> Option<Path> {
    let mut path = PathBuilder::new();
    for segment in SimplifyingPathParser::from(text).flatten() {
        match segment {
            SimplePathSegment::MoveTo { x, y } => path.move_to(x as f32, y as f32),
            SimplePathSegment::LineTo { x, y } => path.line_to(x as f32, y as f32),
            SimplePathSegment::Quadratic { x1, y1, x, y } => {
                path.quad_to(x1 as f32, y1 as f32, x as f32, y as f32)
            }
            SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
                path.cubic_to(x1 as f32, y1 as f32, x2 as f32, y2 as f32, x as f32, y as f32)
            }
            SimplePathSegment::ClosePath => path.close(),
        }
    }
    path.finish()
}

// These two let the font draw on a canvas.
impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(WIDTH, HEIGHT)
    }
}

impl DrawTarget for Canvas {
    type Color = BinaryColor;
    type Error = std::convert::Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Self::Error> {
        for Pixel(at, _) in pixels.into_iter().filter(|Pixel(at, _)| at.x >= 0 && at.y >= 0) {
            self.set_pixel(at.x as u32, at.y as u32, INK);
        }
        Ok(())
    }
}
