//! The functions of MATLAB that a case may call.

use super::matrix::{Matrix, Outcome};

/// `None` if the function is not known, or not with these arguments.
pub(super) fn call(name: &str, mut arguments: Vec<Matrix>) -> Option<Outcome<Matrix>> {
    let size = |matrix: &Matrix| matrix.as_scalar().ok().map(|size| size as usize);
    let count = |count: usize| Ok(Matrix::scalar(count as f64));
    let is_vector = |matrix: &Matrix| matrix.rows == 1 || matrix.columns == 1;
    Some(match (name, &arguments[..]) {
        ("ones" | "zeros", [rows, columns]) => {
            Matrix::from_fn(size(rows)?, size(columns)?, |_, _| f64::from(name == "ones"))
        }
        ("size", [matrix, side]) => {
            count(*[matrix.rows, matrix.columns].get(size(side)?.checked_sub(1)?)?)
        }
        ("numel", [matrix]) => count(matrix.cells.len()),
        ("length", [matrix]) => count(matrix.rows.max(matrix.columns).min(matrix.cells.len())),
        ("find", [matrix]) if is_vector(matrix) => {
            let found: Vec<_> =
                (0..matrix.cells.len()).filter(|&at| matrix.cells[at] != 0.0).collect();
            Matrix::from_fn(found.len(), 1, |row, _| found[row] as f64 + 1.0)
        }
        ("sum", [matrix]) if is_vector(matrix) => Ok(Matrix::scalar(matrix.cells.iter().sum())),
        ("max" | "min", [matrix]) if is_vector(matrix) => {
            let pick = if name == "max" { f64::max } else { f64::min };
            Ok(Matrix::scalar(matrix.cells.iter().copied().reduce(pick)?))
        }
        ("horzcat", _) => Matrix::beside(arguments),
        ("vertcat", _) => arguments
            .into_iter()
            .try_fold(Matrix::default(), |mut all, part| all.stack(part).map(|()| all))
            .map(|all| Matrix { lines: Vec::new(), ..all }),
        (_, [_]) => Ok(arguments.pop()?.map(elementary(name)?)),
        _ => return None,
    })
}

fn elementary(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "abs" => f64::abs,
        "exp" => f64::exp,
        "log" => f64::ln,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        _ => return None,
    })
}
