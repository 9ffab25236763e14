//! The dual simplex method on a dense tableau, in floating point. Nothing that it says is trusted.
//!
//! Every variable lies between two bounds, the rows' sums too. So any basis is dual feasible once each
//! other variable is at the bound that its reduced cost favours, and bounds can change freely. It is ours
//! because the exact check needs the dual values, which the pure-Rust crates with a warm start keep hidden.

/// A value this far beyond a bound is out of it. Rows are scaled so that their largest coefficient is 1.
const FEASIBLE: f64 = 1e-6;
const LEAST_PIVOT: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-11;

/// A variable of the tableau: one of the problem, or the sum of one of its rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Name {
    Column(usize),
    Row(usize),
}

#[derive(Clone, Copy)]
struct Variable {
    name: Name,
    bounds: [f64; 2],
    value: f64,
}

/// A basic variable, and how it changes with each of the others.
struct Line {
    basic: Variable,
    slopes: Vec<f64>,
    /// The sum of the squared slopes, plus 1.
    norm: f64,
}

pub enum Ending {
    Optimal,
    /// The objective has passed the cutoff.
    CutOff,
    /// These multiples of the rows cannot hold together.
    Infeasible(Vec<(usize, f64)>),
    OutOfPivots,
}

pub struct Simplex {
    lines: Vec<Line>,
    others: Vec<Variable>,
    reduced_costs: Vec<f64>,
    pub objective: f64,
    pub ticks: u64,
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(sum, term)| *sum += factor * term);
}

fn norm(slopes: &[f64]) -> f64 {
    // Four sums at once, since the compiler may not reorder one.
    let (chunks, rest) = slopes.as_chunks::<4>();
    let sums = chunks
        .iter()
        .fold([0.0; 4], |sums, chunk| std::array::from_fn(|i| sums[i] + chunk[i] * chunk[i]));
    1.0 + sums.iter().sum::<f64>() + rest.iter().map(|slope| slope * slope).sum::<f64>()
}

impl Simplex {
    /// With no rows, and every column from 0 to 1.
    pub fn new(costs: Vec<f64>) -> Self {
        let column = |index| Variable { name: Name::Column(index), bounds: [0.0, 1.0], value: 0.0 };
        let others = (0..costs.len()).map(column).collect();
        Self { lines: Vec::new(), others, reduced_costs: costs, objective: 0.0, ticks: 0 }
    }

    pub fn entries(&self) -> usize {
        self.lines.len() * self.others.len()
    }

    /// `coefficients` has one for each column.
    pub fn add_row(&mut self, row: usize, coefficients: &[f64], bounds: [f64; 2]) {
        let coefficient = |var: &Variable| {
            if let Name::Column(index) = var.name { coefficients[index] } else { 0.0 }
        };
        let mut slopes: Vec<_> = self.others.iter().map(coefficient).collect();
        let mut value = self.others.iter().map(|var| coefficient(var) * var.value).sum();
        for line in self.lines.iter().filter(|line| coefficient(&line.basic) != 0.0) {
            add_multiple(&mut slopes, coefficient(&line.basic), &line.slopes);
            value += coefficient(&line.basic) * line.basic.value;
            self.ticks += slopes.len() as u64 / 16;
        }
        let basic = Variable { name: Name::Row(row), bounds, value };
        self.lines.push(Line { basic, norm: norm(&slopes), slopes });
    }

    /// Takes out the rows that hold with room to spare, and gives them.
    pub fn drop_slack_rows(&mut self) -> Vec<usize> {
        let is_slack = |line: &mut Line| {
            matches!(line.basic.name, Name::Row(_))
                && line.basic.value > line.basic.bounds[0] + FEASIBLE
        };
        let dropped = self.lines.extract_if(.., is_slack);
        dropped
            .filter_map(|line| if let Name::Row(row) = line.basic.name { Some(row) } else { None })
            .collect()
    }

    /// Gives each column the value that it is fixed to, or else the range from 0 to 1.
    pub fn set_bounds(&mut self, fixed: &[Option<bool>]) {
        for var in self.lines.iter_mut().map(|line| &mut line.basic).chain(&mut self.others) {
            if let Name::Column(index) = var.name {
                var.bounds = fixed[index].map_or([0.0, 1.0], |value| [value.into(); 2]);
            }
        }
        for place in 0..self.others.len() {
            let (Variable { bounds, value, .. }, cost) =
                (self.others[place], self.reduced_costs[place]);
            let is_high = if cost.abs() < NEGLIGIBLE { value >= bounds[1] } else { cost < 0.0 };
            self.shift(place, bounds[usize::from(is_high)] - value);
        }
    }

    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.others.len()];
        for var in self.lines.iter().map(|line| &line.basic).chain(&self.others) {
            if let Name::Column(index) = var.name {
                values[index] = var.value;
            }
        }
        values
    }

    /// The multiples of the rows that give the objective its bound.
    pub fn duals(&self) -> Vec<(usize, f64)> {
        self.of_rows(self.reduced_costs.iter().copied()).collect()
    }

    fn of_rows(&self, by_place: impl Iterator<Item = f64>) -> impl Iterator<Item = (usize, f64)> {
        self.others.iter().zip(by_place).filter_map(|(var, factor)| match var.name {
            Name::Row(row) if factor > 0.0 => Some((row, factor)),
            _ => None,
        })
    }

    pub fn solve(&mut self, cutoff: f64, pivots: usize) -> Ending {
        for _ in 0..pivots {
            if self.objective > cutoff {
                return Ending::CutOff;
            }
            // The steepest edge: the line that is furthest out, for its length.
            let excess = |line: &Line| {
                let Variable { bounds, value, .. } = line.basic;
                value.clamp(bounds[0], bounds[1]) - value
            };
            let out =
                self.lines.iter().enumerate().filter(|(_, line)| excess(line).abs() > FEASIBLE);
            let steepness = |line: &Line| excess(line).powi(2) / line.norm;
            let Some((leaving, line)) =
                out.max_by(|a, b| steepness(a.1).total_cmp(&steepness(b.1)))
            else {
                return Ending::Optimal;
            };
            let wanted = excess(line);
            let Some(entering) = self.ratio_test(leaving, wanted) else {
                let line = &self.lines[leaving];
                let mut ray: Vec<_> = self
                    .of_rows(line.slopes.iter().map(|slope| -slope * wanted.signum()))
                    .collect();
                if let Name::Row(row) = line.basic.name {
                    ray.push((row, wanted.signum()));
                }
                return Ending::Infeasible(ray);
            };
            let step = excess(&self.lines[leaving]) / self.lines[leaving].slopes[entering];
            self.shift(entering, step);
            self.pivot(leaving, entering);
        }
        Ending::OutOfPivots
    }

    /// The variable that moves the line's by `wanted` most cheaply. Cheaper ones that do not suffice go to
    /// their other bound first (Maros, 2003).
    fn ratio_test(&mut self, leaving: usize, wanted: f64) -> Option<usize> {
        let mut candidates = Vec::new();
        for (place, (var, &slope)) in
            self.others.iter().zip(&self.lines[leaving].slopes).enumerate()
        {
            let is_high = var.value > var.bounds[0].midpoint(var.bounds[1]);
            let room = var.bounds[usize::from(!is_high)] - var.value;
            if slope.abs() > LEAST_PIVOT && slope * room * wanted.signum() > NEGLIGIBLE {
                // Among equal ratios, a large pivot is the more stable.
                let ratio = (self.reduced_costs[place].abs() + NEGLIGIBLE) / slope.abs();
                candidates.push((ratio, place, room, (slope * room).abs()));
            }
        }
        self.ticks += self.others.len() as u64 / 4 + 2 * candidates.len() as u64;
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = wanted.abs();
        let last = candidates.iter().position(|candidate| {
            left -= candidate.3;
            left < FEASIBLE
        })?;
        candidates[..last].iter().for_each(|&(_, place, room, _)| self.shift(place, room));
        Some(candidates[last].1)
    }

    /// Moves a variable that is not basic.
    fn shift(&mut self, place: usize, step: f64) {
        if step != 0.0 {
            self.others[place].value += step;
            self.objective += step * self.reduced_costs[place];
            self.lines.iter_mut().for_each(|line| line.basic.value += step * line.slopes[place]);
            self.ticks += self.lines.len() as u64 / 2;
        }
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let mut slopes = std::mem::take(&mut self.lines[leaving].slopes);
        let pivot = std::mem::replace(&mut slopes[entering], -1.0);
        for slope in &mut slopes {
            *slope = if slope.abs() < NEGLIGIBLE { 0.0 } else { *slope / -pivot };
        }
        let substitute = |target: &mut [f64]| {
            let factor = target.get_mut(entering).map_or(0.0, std::mem::take);
            let matters = factor.abs() > NEGLIGIBLE;
            if matters {
                add_multiple(target, factor, &slopes);
            }
            matters
        };
        substitute(&mut self.reduced_costs);
        for line in &mut self.lines {
            if substitute(&mut line.slopes) {
                line.norm = norm(&line.slopes);
                self.ticks += slopes.len() as u64 / 12;
            }
        }
        self.ticks += self.lines.len() as u64;
        let line = &mut self.lines[leaving];
        std::mem::swap(&mut line.basic, &mut self.others[entering]);
        (line.norm, line.slopes) = (norm(&slopes), slopes);
    }
}
