//! The symbols that C++ and Rust compilers give to functions, as their programmers wrote them.

use std::fmt::{self, Write};

/// A short symbol can stand for a vast name. One past this length stays mangled.
const LONGEST_NAME: usize = 4096;

/// `None` where `symbol` is not mangled.
pub fn demangled(symbol: &str) -> Option<String> {
    // LLVM puts its file before a function that is local to it, and macOS one more underscore.
    let symbol = symbol.rsplit([':', ';']).next()?;
    let symbol = if symbol.starts_with("__") { &symbol[1..] } else { symbol };
    if !symbol.starts_with("_Z") && !symbol.starts_with("_R") {
        return None;
    }
    let mut name = Bounded(String::new());
    // Rust's older symbols are valid C++ too, but for their hash and their escapes.
    match rustc_demangle::try_demangle(symbol) {
        Ok(rust) => write!(name, "{rust:#}").ok()?,
        Err(_) => {
            let options = cpp_demangle::DemangleOptions::new().no_return_type();
            cpp_demangle::Symbol::new(symbol).ok()?.structured_demangle(&mut name, &options).ok()?;
        }
    }
    Some(name.0)
}

struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.0.push_str(more);
        if self.0.len() > LONGEST_NAME { Err(fmt::Error) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_become_names() {
        for (symbol, name) in [
            ("_ZN4shop4Cart5totalEv", "shop::Cart::total()"),
            ("__ZNK4shop4Cart3addEil", "shop::Cart::add(int, long) const"),
            ("cart.cpp:_ZL5roundd", "round(double)"),
            ("_Z3maxIiET_S0_S0_", "max<int>(int, int)"),
            ("_ZN4shop4Cart5total17h0123456789abcdefE", "shop::Cart::total"),
            ("_RNvNtCs1234_4shop4cart5total", "shop::cart::total"),
        ] {
            assert_eq!(demangled(symbol).as_deref(), Some(name));
        }
    }

    #[test]
    fn other_names_are_left_alone() {
        for name in ["i", "total", "_Zebra", "_Reset", "__init__", "shop::Cart::total", ""] {
            assert_eq!(demangled(name), None, "{name}");
        }
    }
}
