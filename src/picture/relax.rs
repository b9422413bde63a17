//! Moves the points of a layered drawing so that its lines are short and calm.
//!
//! The layers, and the order in each, stay as they are. A sweep puts each layer where it is nearest
//! to its neighbours, which is an isotonic regression and takes linear time.

use dugong::Point;

const SWEEPS: usize = 300;
/// In the later sweeps, a line pulls no harder for being more than so far from upright. That lets
/// the lines that are nearly upright become so.
const SLACK: f64 = 10.0;
const GAP: f64 = 14.0;
/// The room between two layers grows, within these bounds, until no line is flatter than the slope.
const LAYER_GAPS: (f64, f64) = (20.0, 72.0);
const FLATTEST_SLOPE: f64 = 0.3;

/// A node, a label, or a bend of an arrow.
pub struct Spot {
    pub at: Point,
    /// The room that it needs on either side.
    pub left: f64,
    pub right: f64,
    pub height: f64,
    /// The spots that a line joins it to, each with the line's weight.
    pub links: Vec<(usize, f64)>,
}

/// Something in a row that would like to be at `wanted`, and `after` or more past the one before.
pub struct Wish {
    pub wanted: f64,
    pub weight: f64,
    pub after: f64,
}

/// The places with the least weighted squares of error, by pooling adjacent violators.
pub fn line_up(wishes: &[Wish]) -> Vec<f64> {
    let mut offsets = Vec::new();
    // Each run that is packed tight: where it would start the row, its weight, and its length.
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    for wish in wishes {
        let offset = offsets.last().map_or(0.0, |last| last + wish.after);
        offsets.push(offset);
        let (mut start, mut weight, mut length) = (wish.wanted - offset, wish.weight, 1);
        while let Some(before) = pools.pop_if(|before| before.0 > start) {
            start = (start * weight + before.0 * before.1) / (weight + before.1);
            (weight, length) = (weight + before.1, length + before.2);
        }
        pools.push((start, weight, length));
    }
    let starts =
        pools.into_iter().flat_map(|(start, _, length)| std::iter::repeat_n(start, length));
    starts.zip(offsets).map(|(start, offset)| start + offset).collect()
}

/// Moves the spots, and gives the width and the height that they then take from the origin.
pub fn relax(spots: &mut [Spot]) -> (f64, f64) {
    let mut order: Vec<_> = (0..spots.len()).collect();
    order.sort_by_key(|&spot| (spots[spot].at.y.round() as i64, spots[spot].at.x.round() as i64));
    let layers: Vec<_> =
        order.chunk_by(|&a, &b| (spots[a].at.y - spots[b].at.y).abs() < 1.0).collect();
    for sweep in 0..SWEEPS {
        for layer in layers.iter().chain(layers.iter().rev()) {
            settle(spots, layer, sweep > SWEEPS / 2);
        }
    }
    let left = spots.iter().map(|spot| spot.at.x - spot.left).fold(f64::MAX, f64::min);
    spots.iter_mut().for_each(|spot| spot.at.x -= left);
    let width = spots.iter().map(|spot| spot.at.x + spot.right).fold(0.0, f64::max);
    (width, stack(spots, &layers))
}

fn settle(spots: &mut [Spot], layer: &[usize], is_late: bool) {
    let mut before = 0.0;
    let wish = |&index: &usize| {
        let spot = &spots[index];
        // A spot without a line stays where it is, unless it is pushed.
        let (mut weight, mut sum) = (1e-6, 1e-6 * spot.at.x);
        for &(other, strength) in &spot.links {
            let x = spots[other].at.x;
            let pull = if is_late { strength / ((x - spot.at.x).abs() + SLACK) } else { strength };
            (weight, sum) = (weight + pull, sum + pull * x);
        }
        let after = std::mem::replace(&mut before, spot.right) + GAP + spot.left;
        Wish { wanted: sum / weight, weight, after }
    };
    let places = line_up(&layer.iter().map(wish).collect::<Vec<_>>());
    layer.iter().zip(places).for_each(|(&index, x)| spots[index].at.x = x);
}

/// Sets the layers below each other, and gives the height of them all.
fn stack(spots: &mut [Spot], layers: &[&[usize]]) -> f64 {
    let greatest = |layer: &[usize], size: &dyn Fn(&Spot) -> f64| {
        layer.iter().map(|&index| size(&spots[index])).fold(0.0, f64::max)
    };
    let run_from_above = |spot: &Spot| {
        let linked = spot.links.iter().map(|&(other, _)| spots[other].at);
        linked.filter(|at| at.y < spot.at.y).map(|at| (at.x - spot.at.x).abs()).fold(0.0, f64::max)
    };
    let (mut bottom, mut middles) = (0.0, Vec::new());
    for layer in layers {
        if !middles.is_empty() {
            bottom += (greatest(layer, &run_from_above) * FLATTEST_SLOPE)
                .clamp(LAYER_GAPS.0, LAYER_GAPS.1);
        }
        let height = greatest(layer, &|spot| spot.height);
        middles.push(bottom + height / 2.0);
        bottom += height;
    }
    for (layer, middle) in layers.iter().zip(middles) {
        layer.iter().for_each(|&index| spots[index].at.y = middle);
    }
    bottom
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_wishes_give_way_by_their_weights() {
        let wishes = [(-50.0, 1.0), (0.0, 3.0), (0.0, 1.0), (90.0, 1.0)];
        let wishes = wishes.map(|(wanted, weight)| Wish { wanted, weight, after: 8.0 });
        assert_eq!(line_up(&wishes), [-50.0, -2.0, 6.0, 90.0]);
    }
}
