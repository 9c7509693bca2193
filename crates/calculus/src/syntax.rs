//! The syntax tree. Types, labels and effects in it are [`Term`]s, with `[…]` not yet evaluated.

use eacheck_algebra::{Head, Name, Problem, Span, Sublabels, Term};

/// Declarations, and the expression to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub declarations: Vec<Declaration>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Effect(Effect),
    /// A type with its parameters. A value of it has the same name, and a value of each parameter.
    Type(Name, Vec<Name>),
}

/// A label's name, its parameters and its operations.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub name: Name,
    pub parameters: Vec<Term>,
    pub operations: Vec<Operation>,
    /// The labels directly above it, whose parameters and operations it has.
    pub parents: Vec<Name>,
    pub place: Place,
}

impl Effect {
    /// Its name on its parameters.
    pub fn label(&self) -> Term {
        Term::new(Head::Label(self.name.clone()), self.parameters.clone())
    }
}

/// Where a declaration stands. All places are equal, as they are for expressions.
#[derive(Clone, Debug, Default)]
pub struct Place(pub Span);

impl PartialEq for Place {
    fn eq(&self, _: &Place) -> bool {
        true
    }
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
    /// The value of a declared type that has parameters.
    Construct(Name, Vec<Expr>),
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
    Declared(Name, Vec<Name>),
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

    pub fn precedence(self) -> u8 {
        Operator::TABLE[self as usize].2
    }

    /// The least precedence that its left and right operands can have without parentheses.
    pub fn operands(self) -> (u8, u8) {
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
    /// `not condition`
    pub fn not(condition: Expr) -> Form {
        let [then, otherwise] =
            [false, true].map(|value| Form::Literal(Literal::Bool(value)).into());
        Form::If { condition, then, otherwise }
    }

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
            Form::List(items) | Form::Construct(_, items) => items.iter().collect(),
            Form::Match(subject, arms) => {
                arms.iter().map(|arm| &arm.body).chain([subject]).collect()
            }
        }
    }
}

impl Program {
    /// The declarations of its labels.
    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Effect(effect) => Some(effect),
            Declaration::Type(..) => None,
        })
    }

    /// The declaration of a named label.
    pub(crate) fn effect_of(&self, label: &Term) -> Option<&Effect> {
        self.effects().find(|effect| Some(&effect.name) == label.label_name())
    }

    /// The order that it declares.
    pub fn sublabels(&self) -> Sublabels {
        self.declared_over(Sublabels::default())
    }

    /// The order of a scope, with what the program adds to it. The handlers obey the program, so it
    /// must declare all that the scope says of its labels.
    pub fn sublabels_with(&self, scope: &Sublabels) -> Result<Sublabels, Problem> {
        let own = self.sublabels();
        for effect in self.effects() {
            let is_missing = |parent: &&Effect| {
                scope.orders(&effect.name, &parent.name) && !own.orders(&effect.name, &parent.name)
            };
            if let Some(parent) = self.effects().find(is_missing) {
                let link = format!("{} <: {}", effect.name, parent.name);
                let message = format!("the algebra's scope has {link}, and this program does not");
                return Err(Problem::new(message, effect.place.0.clone())
                    .hint(format!("declare it as `effect {link}`")));
            }
        }
        Ok(self.declared_over(scope.clone()))
    }

    /// The parser has refused a cycle.
    fn declared_over(&self, mut order: Sublabels) -> Sublabels {
        for effect in self.effects() {
            effect.parents.iter().for_each(|parent| _ = order.add(&effect.name, parent));
        }
        order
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
