//! A recursive-descent parser for the twig part of XPath 1.0.
//!
//! ```text
//! query      = path ('|' path)*
//! path       = ('/' | '//')? step (('/' | '//') step)* | '/'
//! step       = '.' | (axis '::' | '@')? (name | '*' | 'text()') ('[' or ']')*
//! or         = and ('or' and)*
//! and        = comparison ('and' comparison)*
//! comparison = operand (operator operand)?
//! operand    = path ('|' path)* | string | '-'? number | '(' or ')' | function '(' ... ')'
//! ```

use super::lexer::{Lexeme, Token, lexeme};
use super::{
    Axis, Check, Comparison, ExpandedName, Limits, NodeTest, Path, Predicate, QueryError,
    QueryErrorKind, Step, ValueTest, to_number,
};

type Result<T> = std::result::Result<T, QueryError>;

/// Gives the namespace of a prefix.
type Resolve<'r> = dyn FnMut(&str) -> std::result::Result<String, QueryErrorKind> + 'r;

pub(super) fn parse(text: &str, resolve: &mut Resolve<'_>, limits: Limits) -> Result<Vec<Path>> {
    let next = lexeme(text, 0);
    let mut parser = Parser { text, resolve, limits, next, steps: 0, nesting: 0 };
    let paths = parser.union(Parser::top_level_path)?;
    match parser.next.token {
        Token::End => Ok(paths),
        Token::Compare(_) | Token::Name("", "and" | "or") => {
            Err(parser.unsupported(parser.next.start, "a condition outside `[...]`"))
        }
        _ => Err(parser.unexpected("`/`, `[`, `|` or the end of the query")),
    }
}

/// An expression inside a predicate, by its XPath type.
enum Operand {
    Nodes(Vec<Path>),
    /// `normalize-space` of a path.
    Normalized(Path),
    String(String),
    Number(f64),
    Boolean(Predicate),
}

struct Parser<'q> {
    text: &'q str,
    resolve: &'q mut Resolve<'q>,
    limits: Limits,
    next: Lexeme<'q>,
    steps: usize,
    nesting: usize,
}

/// Paths.
impl Parser<'_> {
    fn union(&mut self, path: fn(&mut Self) -> Result<Path>) -> Result<Vec<Path>> {
        let mut paths = vec![path(self)?];
        while self.eat(Token::Symbol('|')) {
            paths.push(path(self)?);
        }
        Ok(paths)
    }

    fn top_level_path(&mut self) -> Result<Path> {
        match self.separator() {
            Some(Axis::Child) if matches!(self.next.token, Token::End | Token::Symbol('|')) => {
                self.count_step().map(|()| Path::new())
            }
            None if self.next.token == Token::Symbol('(') => {
                Err(self.unsupported(self.next.start, "a path in parentheses"))
            }
            axis => self.steps(axis.unwrap_or(Axis::Child)),
        }
    }

    fn relative_path(&mut self) -> Result<Path> {
        if matches!(self.next.token, Token::Slash | Token::DoubleSlash) {
            let construct = "an absolute path in a predicate (write `[a]` or `[.//a]`)";
            return Err(self.unsupported(self.next.start, construct));
        }
        self.steps(Axis::Child)
    }

    fn separator(&mut self) -> Option<Axis> {
        match self.next.token {
            Token::Slash => Some(Axis::Child),
            Token::DoubleSlash => Some(Axis::Descendant),
            _ => None,
        }
        .inspect(|_| self.advance())
    }

    fn steps(&mut self, mut axis: Axis) -> Result<Path> {
        let mut path = Path::new();
        loop {
            self.count_step()?;
            let start = self.next.start;
            if !self.eat(Token::Dot) {
                path.push(self.step(axis)?);
                axis = Axis::Child;
            }
            // A `.` is no step, so a `//` in front of it carries over to the next one.
            match self.separator() {
                Some(next) => axis = axis.max(next),
                None if axis == Axis::Child => return Ok(path),
                None => return Err(self.unsupported(start, "a path that ends in `//.`")),
            }
        }
    }

    fn step(&mut self, mut axis: Axis) -> Result<Step> {
        let mut is_attribute = self.eat(Token::Symbol('@'));
        if let (false, Token::Name("", name), Token::DoubleColon) =
            (is_attribute, self.next.token, self.second())
        {
            match name {
                "child" => {}
                "descendant" => axis = Axis::Descendant,
                "attribute" => is_attribute = true,
                _ => return Err(self.unsupported(self.next.start, format!("the axis `{name}::`"))),
            }
            self.advance();
            self.advance();
        }
        let test = self.node_test(is_attribute)?;
        let mut predicates = Vec::new();
        while self.next.token == Token::Symbol('[') {
            let start = self.next.end;
            let inner = self.enclosed(Self::or, ']', "`]`")?;
            predicates.push(self.boolean(inner, start)?);
        }
        Ok(Step { axis, test, predicates })
    }

    fn node_test(&mut self, is_attribute: bool) -> Result<NodeTest> {
        let start = self.next.start;
        let name = match (self.next.token, self.second()) {
            (Token::Name("", "text"), Token::Symbol('(')) if !is_attribute => {
                self.advance();
                return self.enclosed(|_| Ok(NodeTest::Text), ')', "`)`");
            }
            (Token::Name(_, name), Token::Symbol('(')) => {
                return Err(self.unsupported(start, format!("`{name}()` as a step")));
            }
            (Token::Name(prefix, "*"), _) => {
                return Err(self.unsupported(start, format!("the wildcard `{prefix}:*`")));
            }
            (Token::DoubleDot, _) => return Err(self.unsupported(start, "the parent axis `..`")),
            (Token::Symbol('*'), _) => None,
            (Token::Name(prefix, local), _) => {
                let namespace = match is_attribute && prefix.is_empty() {
                    true => String::new(),
                    false => (self.resolve)(prefix).map_err(|kind| self.error(kind))?,
                };
                Some(ExpandedName { namespace, local: local.into() })
            }
            _ => return Err(self.unexpected("a name, `*`, `@` or `.`")),
        };
        self.advance();
        Ok(if is_attribute { NodeTest::Attribute(name) } else { NodeTest::Element(name) })
    }
}

/// Predicates.
impl Parser<'_> {
    fn or(&mut self) -> Result<Operand> {
        self.connected("or", Self::and, Predicate::Or)
    }

    fn and(&mut self) -> Result<Operand> {
        self.connected("and", Self::comparison, Predicate::And)
    }

    fn connected(
        &mut self,
        word: &str,
        part: fn(&mut Self) -> Result<Operand>,
        connect: fn(Vec<Predicate>) -> Predicate,
    ) -> Result<Operand> {
        let mut parts = Vec::new();
        loop {
            let start = self.next.start;
            let operand = part(self)?;
            let more = self.eat(Token::Name("", word));
            if !more && parts.is_empty() {
                return Ok(operand);
            }
            parts.push(self.boolean(operand, start)?);
            if !more {
                return Ok(Operand::Boolean(connect(parts)));
            }
        }
    }

    fn boolean(&self, operand: Operand, start: usize) -> Result<Predicate> {
        match operand {
            Operand::Boolean(predicate) => Ok(predicate),
            Operand::Nodes(paths) => Ok(any_of(paths, Predicate::Exists)),
            Operand::Normalized(path) => {
                let check = Check::Differs(String::new());
                Ok(Predicate::FirstValue(path, ValueTest { normalize: true, check }))
            }
            Operand::Number(_) => Err(self.unsupported(start, "selecting by position")),
            Operand::String(_) => Err(self.unsupported(start, "a string as a condition")),
        }
    }

    fn comparison(&mut self) -> Result<Operand> {
        let left = self.operand()?;
        let Lexeme { token: Token::Compare(operator), start, .. } = self.next else {
            return Ok(left);
        };
        self.advance();
        let (subject, operator, constant) = match (left, self.operand()?) {
            (left @ (Operand::String(_) | Operand::Number(_)), right) => {
                (right, operator.mirrored(), left)
            }
            (left, right) => (left, operator, right),
        };
        let refuse =
            || self.unsupported(start, "a comparison other than of a path with a constant");
        let check = match (operator, constant) {
            (Comparison::Equal, Operand::String(text)) => Check::Equals(text),
            (Comparison::NotEqual, Operand::String(text)) => Check::Differs(text),
            (_, Operand::String(text)) => Check::Number(operator, to_number(&text)),
            (_, Operand::Number(number)) => Check::Number(operator, number),
            _ => return Err(refuse()),
        };
        Ok(Operand::Boolean(match subject {
            Operand::Nodes(paths) => any_of(paths, |path| {
                Predicate::AnyValue(path, ValueTest { normalize: false, check: check.clone() })
            }),
            Operand::Normalized(path) => {
                Predicate::FirstValue(path, ValueTest { normalize: true, check })
            }
            _ => return Err(refuse()),
        }))
    }

    fn operand(&mut self) -> Result<Operand> {
        let start = self.next.start;
        let operand = match (self.next.token, self.second()) {
            (Token::String(text), _) => self.taking(1, Operand::String(text.to_owned())),
            (Token::Number(number), _) => self.taking(1, Operand::Number(number)),
            (Token::Symbol('-'), Token::Number(number)) => self.taking(2, Operand::Number(-number)),
            (Token::Symbol('$'), _) => return Err(self.unsupported(start, "a variable")),
            (Token::Symbol('('), _) => self.enclosed(Self::or, ')', "`)`")?,
            (Token::Name("", name), Token::Symbol('(')) if name != "text" => self.call(name)?,
            _ => Operand::Nodes(self.union(Self::relative_path)?),
        };
        match self.next.token {
            Token::Symbol('+' | '-' | '*') | Token::Name("", "div" | "mod") => {
                Err(self.unsupported(self.next.start, "arithmetic"))
            }
            _ => Ok(operand),
        }
    }

    fn call(&mut self, function: &str) -> Result<Operand> {
        let start = self.next.start;
        let arguments: fn(&mut Self) -> Result<Operand> = match function {
            "not" => Self::not_argument,
            "contains" => |parser| parser.search_arguments(Check::Contains),
            "starts-with" => |parser| parser.search_arguments(Check::StartsWith),
            "normalize-space" => |parser| match parser.next.token {
                Token::Symbol(')') => {
                    parser.count_step().map(|()| Operand::Normalized(Path::new()))
                }
                _ => Ok(Operand::Normalized(parser.string_argument()?.0)),
            },
            "position" | "last" => {
                return Err(
                    self.unsupported(start, format!("selecting by position (`{function}()`)"))
                );
            }
            _ => return Err(self.unsupported(start, format!("the function `{function}()`"))),
        };
        self.advance();
        self.enclosed(arguments, ')', "`)`")
    }

    fn not_argument(&mut self) -> Result<Operand> {
        let start = self.next.start;
        let inner = self.or()?;
        Ok(Operand::Boolean(Predicate::Not(Box::new(self.boolean(inner, start)?))))
    }

    fn search_arguments(&mut self, check: fn(String) -> Check) -> Result<Operand> {
        let (path, normalize) = self.string_argument()?;
        if !self.eat(Token::Symbol(',')) {
            return Err(self.unexpected("`,`"));
        }
        let start = self.next.start;
        let needle = match self.or()? {
            Operand::String(text) => text,
            Operand::Number(number) if number.is_finite() => (number + 0.0).to_string(),
            _ => return Err(self.unsupported(start, "searching for anything but a constant")),
        };
        let test = ValueTest { normalize, check: check(needle) };
        Ok(Operand::Boolean(Predicate::FirstValue(path, test)))
    }

    /// A path that stands for its first node's string value, and whether that is normalized.
    fn string_argument(&mut self) -> Result<(Path, bool)> {
        let start = self.next.start;
        match self.or()? {
            Operand::Nodes(mut paths) if paths.len() == 1 => Ok((paths.remove(0), false)),
            Operand::Normalized(path) => Ok((path, true)),
            _ => Err(self.unsupported(start, "a string function of anything but one path")),
        }
    }
}

/// Tokens, limits and errors.
impl<'q> Parser<'q> {
    fn advance(&mut self) {
        self.next = lexeme(self.text, self.next.end);
    }

    fn second(&self) -> Token<'q> {
        lexeme(self.text, self.next.end).token
    }

    fn eat(&mut self, token: Token<'_>) -> bool {
        (self.next.token == token).then(|| self.advance()).is_some()
    }

    fn taking(&mut self, tokens: usize, operand: Operand) -> Operand {
        (0..tokens).for_each(|_| self.advance());
        operand
    }

    /// Parses what stands between the opening bracket that comes next and its partner.
    fn enclosed<T>(
        &mut self,
        inner: fn(&mut Self) -> Result<T>,
        close: char,
        expected: &'static str,
    ) -> Result<T> {
        if self.nesting >= self.limits.nesting {
            return Err(self.error(QueryErrorKind::TooDeep(self.limits.nesting)));
        }
        self.advance();
        self.nesting += 1;
        let parsed = inner(self)?;
        self.nesting -= 1;
        if self.eat(Token::Symbol(close)) { Ok(parsed) } else { Err(self.unexpected(expected)) }
    }

    fn count_step(&mut self) -> Result<()> {
        self.steps += 1;
        match self.steps > self.limits.steps {
            true => Err(self.error(QueryErrorKind::TooManySteps(self.limits.steps))),
            false => Ok(()),
        }
    }

    fn error(&self, kind: QueryErrorKind) -> QueryError {
        QueryError::at(self.text, self.next.start, kind)
    }

    fn unsupported(&self, start: usize, construct: impl Into<String>) -> QueryError {
        QueryError::at(self.text, start, QueryErrorKind::Unsupported(construct.into()))
    }

    fn unexpected(&self, expected: &'static str) -> QueryError {
        let found = match self.next.token {
            Token::End => "the end of the query".to_owned(),
            Token::UnclosedString => "a string with no closing quote".to_owned(),
            _ => format!("`{}`", &self.text[self.next.start..self.next.end]),
        };
        self.error(QueryErrorKind::Syntax { expected, found })
    }
}

fn any_of(paths: Vec<Path>, predicate: impl Fn(Path) -> Predicate) -> Predicate {
    let mut parts: Vec<Predicate> = paths.into_iter().map(predicate).collect();
    if parts.len() == 1 { parts.remove(0) } else { Predicate::Or(parts) }
}
