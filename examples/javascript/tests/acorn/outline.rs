//! Lists the nodes of a tree as `outline.js` lists acorn's, under their ESTree names.

use std::collections::BTreeSet;

use mal_example_javascript::ast::{ExpressionKind as E, PatternKind as P, StatementKind as S, *};

pub fn outline(program: &Program) -> BTreeSet<String> {
    let mut outline = Outline::default();
    outline.statements(program.body.iter().copied());
    outline.0
}

#[derive(Default)]
struct Outline(BTreeSet<String>);

impl Outline {
    fn add(&mut self, label: &str, span: Span) {
        self.0.insert(format!("{label}:{}:{}", span.start, span.end));
    }

    fn statements<'a>(&mut self, statements: impl IntoIterator<Item = &'a Statement<'a>>) {
        for statement in statements {
            let label = self.statement(&statement.kind);
            self.add(label, statement.span);
        }
    }

    fn expressions<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expression<'a>>) {
        for expression in expressions {
            let label = match expression.kind {
                E::Number(value) => format!("Literal={:016x}", value.to_bits()),
                E::String(value) => {
                    value.bytes().fold("Literal=".to_owned(), |hex, byte| hex + &format!("{byte:02x}"))
                }
                kind => self.expression(kind).to_owned(),
            };
            self.add(&label, expression.span);
        }
    }

    fn patterns<'a>(&mut self, patterns: impl IntoIterator<Item = &'a Pattern<'a>>) {
        for pattern in patterns {
            let label = match pattern.kind {
                P::Name(_) => "Identifier",
                P::Place(place) => {
                    self.expressions([place]);
                    continue;
                }
                P::Array(elements) => {
                    self.patterns(elements.iter().flatten().copied());
                    "ArrayPattern"
                }
                P::Object(properties) => {
                    for property in properties {
                        property.key.into_iter().for_each(|key| self.key(key));
                        self.patterns([property.value]);
                    }
                    "ObjectPattern"
                }
                P::Default { target, value } => {
                    self.patterns([target]);
                    self.expressions([value]);
                    "AssignmentPattern"
                }
                P::Rest(target) => {
                    self.patterns([target]);
                    "RestElement"
                }
            };
            self.add(label, pattern.span);
        }
    }

    /// Adds what is within a statement, and gives its label.
    fn statement(&mut self, kind: &S) -> &'static str {
        match *kind {
            S::Block(body) => {
                self.statements(body.iter().copied());
                "BlockStatement"
            }
            S::Variables(variables) => {
                self.declarators(variables.declarators);
                "VariableDeclaration"
            }
            S::Function(function) => {
                self.function(function);
                "FunctionDeclaration"
            }
            S::Class(class) => {
                self.class(class);
                "ClassDeclaration"
            }
            S::Empty => "EmptyStatement",
            S::Expression(value) => {
                self.expressions([value]);
                "ExpressionStatement"
            }
            S::If { test, then, otherwise } => {
                self.statements(otherwise);
                self.governed(test, then);
                "IfStatement"
            }
            S::DoWhile { body, test } => {
                self.governed(test, body);
                "DoWhileStatement"
            }
            S::While { test, body } => {
                self.governed(test, body);
                "WhileStatement"
            }
            S::With { object, body } => {
                self.governed(object, body);
                "WithStatement"
            }
            S::For { head, body } => {
                self.statements([body]);
                self.for_head(*head)
            }
            S::Continue(label) => {
                self.names(label);
                "ContinueStatement"
            }
            S::Break(label) => {
                self.names(label);
                "BreakStatement"
            }
            S::Return(value) => {
                self.expressions(value);
                "ReturnStatement"
            }
            S::Throw(value) => {
                self.expressions([value]);
                "ThrowStatement"
            }
            S::Switch { value, cases } => {
                for case in cases {
                    self.add("SwitchCase", case.span);
                    self.expressions(case.test);
                    self.statements(case.body.iter().copied());
                }
                self.expressions([value]);
                "SwitchStatement"
            }
            S::Labelled { label, body } => {
                self.names([*label]);
                self.statements([body]);
                "LabeledStatement"
            }
            S::Try(&Try { block, catch, finally }) => {
                let blocks = [Some(block), catch.map(|catch| catch.block), finally];
                blocks.into_iter().flatten().for_each(|block| self.block(block));
                self.patterns(catch.and_then(|catch| catch.parameter));
                "TryStatement"
            }
            S::Debugger => "DebuggerStatement",
            S::Import(import) => {
                self.import(import);
                "ImportDeclaration"
            }
            S::Export(export) => self.export(export),
        }
    }

    /// Likewise for an expression.
    fn expression(&mut self, kind: E) -> &'static str {
        match kind {
            E::Name(_) => "Identifier",
            E::This => "ThisExpression",
            E::Super => "Super",
            E::Null | E::Boolean(_) | E::Number(_) | E::BigInt(_) | E::String(_) | E::Regex(_) => "Literal",
            E::Template(parts) => {
                self.template(parts);
                "TemplateLiteral"
            }
            E::Tagged { tag, template } => {
                self.template(template);
                self.expressions([tag]);
                "TaggedTemplateExpression"
            }
            E::Array(elements) => {
                self.expressions(elements.iter().flatten().copied());
                "ArrayExpression"
            }
            E::Object(definitions) => {
                self.definitions(definitions);
                "ObjectExpression"
            }
            E::Spread(values) => {
                self.expressions([values]);
                "SpreadElement"
            }
            E::Function(function) => {
                self.function(function);
                "FunctionExpression"
            }
            E::Arrow(arrow) => {
                match arrow.body {
                    ArrowBody::Block(block) => self.block(block),
                    ArrowBody::Expression(value) => self.expressions([value]),
                }
                self.patterns(arrow.parameters.iter().copied());
                "ArrowFunctionExpression"
            }
            E::Class(class) => {
                self.class(class);
                "ClassExpression"
            }
            E::Parenthesised(inner) => {
                self.expressions([inner]);
                "ParenthesizedExpression"
            }
            E::Member { object, name, .. } => {
                self.names([*name]);
                self.expressions([object]);
                "MemberExpression"
            }
            E::Index { object, index, .. } => {
                self.expressions([object, index]);
                "MemberExpression"
            }
            E::Call { callee, arguments, .. } => {
                self.call(callee, arguments);
                "CallExpression"
            }
            E::New { callee, arguments } => {
                self.call(callee, arguments);
                "NewExpression"
            }
            E::Chain(chain) => {
                self.expressions([chain]);
                "ChainExpression"
            }
            E::NewTarget | E::ImportMeta => "MetaProperty",
            E::Import { source, options } => {
                self.call(source, options.as_slice());
                "ImportExpression"
            }
            E::Update { target, .. } => {
                self.expressions([target]);
                "UpdateExpression"
            }
            E::Unary { operand, .. } => {
                self.expressions([operand]);
                "UnaryExpression"
            }
            E::Await(operand) => {
                self.expressions([operand]);
                "AwaitExpression"
            }
            E::Binary { left, operator, right } => {
                use BinaryOperator::{And, Coalesce, Or};
                self.expressions([left, right]);
                if matches!(operator, And | Coalesce | Or) { "LogicalExpression" } else { "BinaryExpression" }
            }
            E::HasPrivate { name, object } => {
                self.names([*name]);
                self.expressions([object]);
                "BinaryExpression"
            }
            E::Conditional { test, then, otherwise } => {
                self.expressions([test, then, otherwise]);
                "ConditionalExpression"
            }
            E::Assign { target, value, .. } => {
                self.patterns([target]);
                self.expressions([value]);
                "AssignmentExpression"
            }
            E::Yield(value) => {
                self.expressions(value);
                "YieldExpression"
            }
            E::YieldAll(values) => {
                self.expressions([values]);
                "YieldExpression"
            }
            E::Sequence(values) => {
                self.expressions(values.iter().copied());
                "SequenceExpression"
            }
        }
    }

    fn names<'a>(&mut self, names: impl IntoIterator<Item = Identifier<'a>>) {
        for Identifier { span, name } in names {
            self.add(if name.starts_with('#') { "PrivateIdentifier" } else { "Identifier" }, span);
        }
    }

    fn governed(&mut self, head: &Expression, body: &Statement) {
        self.expressions([head]);
        self.statements([body]);
    }

    fn call(&mut self, callee: &Expression, arguments: &[&Expression]) {
        self.expressions([callee]);
        self.expressions(arguments.iter().copied());
    }

    fn block(&mut self, block: Block) {
        self.add("BlockStatement", block.span);
        self.statements(block.body.iter().copied());
    }

    fn declarators(&mut self, declarators: &[Declarator]) {
        self.patterns(declarators.iter().map(|declarator| declarator.target));
        self.expressions(declarators.iter().filter_map(|declarator| declarator.value));
    }

    fn for_head(&mut self, head: ForHead) -> &'static str {
        let (each, source, label) = match head {
            ForHead::In { each, object } => (each, object, "ForInStatement"),
            ForHead::Of { each, values, .. } => (each, values, "ForOfStatement"),
            ForHead::Steps { start, test, update } => {
                match start {
                    Some(ForStart::Expression(value)) => self.expressions([value]),
                    Some(ForStart::Variables(span, variables)) => {
                        self.add("VariableDeclaration", span);
                        self.declarators(variables.declarators);
                    }
                    None => {}
                }
                self.expressions(test.into_iter().chain(update));
                return "ForStatement";
            }
        };
        match each {
            ForEach::Pattern(pattern) => self.patterns([pattern]),
            ForEach::Variable(span, _, declarator) => {
                self.add("VariableDeclaration", span);
                self.declarators(&[declarator]);
            }
        }
        self.expressions([source]);
        label
    }

    fn template(&mut self, parts: &[TemplatePart]) {
        for part in parts {
            if let TemplatePart::Value(value) = *part {
                self.expressions([value]);
            }
        }
    }

    fn function(&mut self, function: &Function) {
        self.names(function.name);
        self.patterns(function.parameters.iter().copied());
        self.block(function.body);
    }

    fn key(&mut self, key: Key) {
        match key {
            Key::Name(name) | Key::Private(name) => self.names([name]),
            Key::Literal(value) | Key::Computed(value) => self.expressions([value]),
        }
    }

    fn method(&mut self, method: &Method) {
        self.key(method.key);
        self.add("FunctionExpression", method.function.span);
        self.function(method.function);
    }

    fn definitions(&mut self, definitions: &[Definition]) {
        for &definition in definitions {
            match definition {
                Definition::Shorthand(name) => self.names([name]),
                Definition::Pair { key, value } => {
                    self.key(key);
                    self.expressions([value]);
                }
                Definition::Method(method) => self.method(method),
                Definition::Spread(spread) => self.expressions([spread]),
            }
        }
    }

    fn class(&mut self, class: &Class) {
        self.names(class.name);
        self.expressions(class.parent);
        for member in class.members {
            let label = match member.kind {
                ClassElementKind::Method(method) => {
                    self.method(&method);
                    "MethodDefinition"
                }
                ClassElementKind::Field { key, value } => {
                    self.key(key);
                    self.expressions(value);
                    "PropertyDefinition"
                }
                ClassElementKind::Block(body) => {
                    self.statements(body.iter().copied());
                    "StaticBlock"
                }
            };
            self.add(label, member.span);
        }
    }

    fn export_names<'a>(&mut self, names: impl IntoIterator<Item = ExportName<'a>>) {
        for name in names {
            match name {
                ExportName::Name(name) => self.names([name]),
                ExportName::String(string) => self.expressions([string]),
            }
        }
    }

    fn source(&mut self, source: Source) {
        self.expressions([source.name]);
        self.export_names(source.attributes.iter().map(|attribute| attribute.0));
        self.expressions(source.attributes.iter().map(|attribute| attribute.1));
    }

    fn import(&mut self, import: &Import) {
        self.source(import.source);
        for &imported in import.names {
            match imported {
                Imported::Default(local) | Imported::Namespace(local) => self.names([local]),
                Imported::Named { name, local } => self.export_names([name, ExportName::Name(local)]),
            }
        }
    }

    fn export(&mut self, export: &Export) -> &'static str {
        match export {
            &Export::All { alias, source } => {
                self.export_names(alias);
                self.source(source);
                "ExportAllDeclaration"
            }
            Export::Named { names, source } => {
                self.export_names(
                    names.iter().flat_map(|exported| [Some(exported.name), exported.alias]).flatten(),
                );
                source.iter().for_each(|&source| self.source(source));
                "ExportNamedDeclaration"
            }
            Export::Declaration(declaration) => {
                self.statements([*declaration]);
                "ExportNamedDeclaration"
            }
            Export::DefaultDeclaration(declaration) => {
                self.statements([*declaration]);
                "ExportDefaultDeclaration"
            }
            &Export::Default(value) => {
                self.expressions([value]);
                "ExportDefaultDeclaration"
            }
        }
    }
}
