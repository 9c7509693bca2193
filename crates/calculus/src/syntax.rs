//! The syntax tree. Types, labels and effects in it are [`Term`]s, with `[…]` not yet evaluated.

use eacheck_algebra::{Name, Span, Term};

/// Declarations, and the expression to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub declarations: Vec<Declaration>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Effect(Effect),
    /// A type whose one value has the same name.
    Type(Name),
}

/// A label's name, its parameters and its operations.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub name: Name,
    pub parameters: Vec<Term>,
    pub operations: Vec<Operation>,
}

/// `name : forall binders. parameter => result`
#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    pub name: Name,
    pub binders: Vec<Term>,
    pub parameter: Term,
    pub result: Term,
}

/// An expression. Two are equal if their forms are, wherever they stand.
#[derive(Clone, Debug)]
pub struct Expr {
    pub form: Box<Form>,
    pub span: Span,
    pub(crate) depth: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Variable(Name),
    Literal(Literal),
    Let {
        name: Name,
        bound: Expr,
        body: Expr,
    },
    If {
        condition: Expr,
        then: Expr,
        otherwise: Expr,
    },
    Function(Function),
    Forall {
        variable: Term,
        effect: Term,
        body: Expr,
    },
    /// `expr @ argument`
    Instantiate(Expr, Term),
    Apply(Expr, Expr),
    Operation {
        name: Name,
        label: Term,
    },
    Lift {
        label: Term,
        body: Expr,
    },
    Handle {
        body: Expr,
        handler: Handler,
    },
    Binary(Operator, Expr, Expr),
    List(Vec<Expr>),
    Match(Expr, Vec<Arm>),
    /// `(expr ! effect)`
    Narrow(Expr, Term),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i64),
    String(Name),
    /// The value of a declared type.
    Declared(Name),
}

/// `fun`, or `rec` if it has a name and a result type.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub recursion: Option<(Name, Term)>,
    pub parameter: Name,
    pub parameter_type: Term,
    pub effect: Term,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Handler {
    pub label: Term,
    /// The variable and the body of the `return` clause.
    pub on_return: (Name, Expr),
    pub clauses: Vec<Clause>,
}

/// `operation binders payload continuation -> body`
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    pub operation: Name,
    pub binders: Vec<Term>,
    pub payload: Name,
    pub continuation: Name,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Nil,
    Cons(Name, Name),
    Declared(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Different,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Cons,
    Append,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// Each operator with its symbol and how tightly it binds.
    pub(crate) const TABLE: [(Operator, &'static str, u8); 15] = [
        (Operator::Or, "||", 1),
        (Operator::And, "&&", 2),
        (Operator::Equal, "==", 3),
        (Operator::Different, "!=", 3),
        (Operator::Less, "<", 3),
        (Operator::AtMost, "<=", 3),
        (Operator::Greater, ">", 3),
        (Operator::AtLeast, ">=", 3),
        (Operator::Cons, "::", 4),
        (Operator::Append, "++", 4),
        (Operator::Add, "+", 5),
        (Operator::Subtract, "-", 5),
        (Operator::Multiply, "*", 6),
        (Operator::Divide, "/", 6),
        (Operator::Remainder, "%", 6),
    ];

    pub(crate) fn symbol(self) -> &'static str {
        Operator::TABLE[self as usize].1
    }

    pub(crate) fn precedence(self) -> u8 {
        Operator::TABLE[self as usize].2
    }

    /// The least precedence that its left and right operands can have without parentheses.
    pub(crate) fn operands(self) -> (u8, u8) {
        let own = self.precedence();
        match self {
            Operator::Cons | Operator::Append => (own + 1, own),
            _ => (own, own + 1),
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.form == other.form
    }
}

impl From<Form> for Expr {
    fn from(form: Form) -> Expr {
        let depth = form.children().iter().map(|child| child.depth + 1).max().unwrap_or(0);
        Expr { form: Box::new(form), span: 0..0, depth }
    }
}

impl Form {
    pub(crate) fn children(&self) -> Vec<&Expr> {
        match self {
            Form::Variable(_) | Form::Literal(_) | Form::Operation { .. } => vec![],
            Form::Let { bound, body, .. } => vec![bound, body],
            Form::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Form::Function(Function { body, .. })
            | Form::Forall { body, .. }
            | Form::Lift { body, .. }
            | Form::Instantiate(body, _)
            | Form::Narrow(body, _) => vec![body],
            Form::Apply(left, right) | Form::Binary(_, left, right) => vec![left, right],
            Form::Handle { body, handler } => {
                let clauses = handler.clauses.iter().map(|clause| &clause.body);
                [body, &handler.on_return.1].into_iter().chain(clauses).collect()
            }
            Form::List(items) => items.iter().collect(),
            Form::Match(subject, arms) => {
                arms.iter().map(|arm| &arm.body).chain([subject]).collect()
            }
        }
    }
}

impl Program {
    /// The declaration of a named label.
    pub(crate) fn effect_of(&self, label: &Term) -> Option<&Effect> {
        self.declarations.iter().find_map(|declaration| match declaration {
            Declaration::Effect(effect) if Some(&effect.name) == label.label_name() => Some(effect),
            _ => None,
        })
    }

    /// Whether a lift coercion occurs in it.
    pub fn has_lift(&self) -> bool {
        let mut stack = vec![&self.body];
        while let Some(expr) = stack.pop() {
            if matches!(*expr.form, Form::Lift { .. }) {
                return true;
            }
            stack.extend(expr.form.children());
        }
        false
    }
}
