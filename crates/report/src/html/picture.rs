//! The subeffect order as a Hasse diagram in SVG. A box is a class, and lists some of its members.

use eacheck_algebra::printable;
use eacheck_check::{Picture, PictureNode};
use itertools::Itertools;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

const CHARACTER: usize = 8;
const LINE: usize = 18;
const PADDING: usize = 8;
const GAP: usize = 14;
const RISE: usize = 34;

#[derive(Clone, Copy, Default)]
struct Frame {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
}

fn lines(node: &PictureNode) -> impl Iterator<Item = (String, bool)> {
    let line = |(place, (effect, is_marked)): (usize, &(String, bool))| {
        (format!("{}{}", if place == 0 { "" } else { "~ " }, printable(effect)), *is_marked)
    };
    node.members.iter().enumerate().map(line)
}

/// A frame for each node, and the size of the whole. Within a rank, a node stands above the middle
/// of those below it.
fn layout(picture: &Picture) -> (Vec<Frame>, usize, usize) {
    let frame = |node| {
        let longest = lines(node).map(|(text, _)| text.width()).max().unwrap_or(0);
        Frame {
            width: longest * CHARACTER + 2 * PADDING,
            height: node.members.len() * LINE + PADDING + 2,
            ..Frame::default()
        }
    };
    let mut frames = picture.nodes.iter().map(frame).collect_vec();
    let ranks = picture.nodes.iter().map(|node| node.rank).sorted().dedup();
    let rows = ranks
        .map(|rank| picture.nodes.iter().positions(|node| node.rank == rank).collect_vec())
        .collect_vec();
    let extents = rows.iter().map(|row| {
        (
            row.iter().map(|&node| frames[node].width + GAP).sum::<usize>(),
            row.iter().map(|&node| frames[node].height).max().unwrap_or(0),
        )
    });
    let extents = extents.collect_vec();
    let width = extents.iter().map(|extent| extent.0).max().unwrap_or(0);
    let height =
        extents.iter().map(|extent| extent.1 + RISE).sum::<usize>().saturating_sub(RISE) + 4;
    let mut bottom = height + RISE - 2;
    for (mut row, (row_width, row_height)) in rows.into_iter().zip(extents) {
        row.sort_by_cached_key(|&node| {
            let below = picture
                .edges
                .iter()
                .filter(|edge| edge.1 == node)
                .map(|edge| frames[edge.0].x + frames[edge.0].width / 2)
                .collect_vec();
            below.iter().sum::<usize>().checked_div(below.len())
        });
        bottom -= row_height + RISE;
        let mut x = (width - row_width + GAP) / 2;
        for node in row {
            frames[node] =
                Frame { x, y: bottom + (row_height - frames[node].height) / 2, ..frames[node] };
            x += frames[node].width + GAP;
        }
    }
    (frames, width, height)
}

pub(super) fn figure(picture: &Picture) -> Markup {
    let (frames, width, height) = layout(picture);
    let middle = |frame: Frame| frame.x + frame.width / 2;
    let is_marked = |node: &PictureNode| node.members.iter().any(|member| member.1);
    html! {
        figure {
            div.scroll {
                svg role="img" aria-label="The subeffect order on small effects" viewBox={ "0 0 " (width) " " (height) }
                    style={ "max-width:" (width) "px;min-width:" (width * 2 / 3) "px" } {
                    @for &(below, above) in &picture.edges {
                        @let (below, above) = (frames[below], frames[above]);
                        line x1=(middle(below)) y1=(below.y) x2=(middle(above)) y2=(above.y + above.height) {}
                    }
                    @for (node, &frame) in picture.nodes.iter().zip(&frames) {
                        rect.marked[is_marked(node)] x=(frame.x) y=(frame.y) width=(frame.width) height=(frame.height) rx="6" {}
                        @for (place, (line, is_marked)) in lines(node).enumerate() {
                            text.marked[is_marked] x=(middle(frame)) y=(frame.y + (place + 1) * LINE) { (line) }
                        }
                    }
                }
            }
            figcaption {
                "Small effects, each below those it is a subeffect of. The effects in one box are equivalent."
                @if picture.about.is_some() { " Those of the counterexample are marked." }
            }
        }
    }
}
