//! What kind of token each part of a source line is, by syntect's grammars.

use std::sync::LazyLock;

use syntect::easy::ScopeRegionIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

/// Regular expressions can take very long over a longer line, such as one of minified code.
const MAX_LINE_BYTES: usize = 1000;

static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(SyntaxSet::load_defaults_newlines);

/// The first that fits wins.
static KINDS: LazyLock<Vec<(Scope, Token)>> = LazyLock::new(|| {
    let kinds = [
        ("comment", Token::Comment),
        ("string", Token::Literal),
        ("constant.numeric", Token::Literal),
        ("constant.language", Token::Literal),
        ("keyword.operator", Token::Plain),
        ("keyword", Token::Keyword),
        ("storage.modifier", Token::Keyword),
        ("storage.type", Token::Type),
        ("support.class", Token::Type),
    ];
    kinds.into_iter().filter_map(|(scope, token)| Some((Scope::new(scope).ok()?, token))).collect()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Plain,
    Keyword,
    Type,
    Literal,
    Comment,
}

/// A line's tokens in order, each with the byte at which it ends.
pub type Tokens = Vec<(Token, usize)>;

/// Takes a file's lines in order.
pub struct Tokenizer {
    parser: ParseState,
    scopes: ScopeStack,
}

impl Tokenizer {
    pub fn for_extension(extension: &str) -> Option<Self> {
        let grammar = GRAMMARS.find_syntax_by_extension(extension)?;
        Some(Self { parser: ParseState::new(grammar), scopes: ScopeStack::new() })
    }

    /// `None` for a line that is left uncoloured.
    pub fn line(&mut self, line: &str) -> Option<Tokens> {
        if line.len() > MAX_LINE_BYTES {
            return None;
        }
        let terminated = format!("{line}\n");
        let changes = self.parser.parse_line(&terminated, &GRAMMARS).ok()?;
        let mut tokens = Tokens::new();
        let mut end = 0;
        for (text, change) in ScopeRegionIterator::new(&changes, &terminated) {
            self.scopes.apply(change).ok()?;
            if !text.is_empty() {
                end += text.len();
                tokens.push((self.token(), end.min(line.len())));
            }
        }
        Some(tokens)
    }

    fn token(&self) -> Token {
        let within = |kind: Scope| self.scopes.as_slice().iter().any(|&scope| kind.is_prefix_of(scope));
        KINDS.iter().find(|(kind, _)| within(*kind)).map_or(Token::Plain, |&(_, token)| token)
    }
}
