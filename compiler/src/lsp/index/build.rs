//! Makes the index from the expander's record.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entity, EntityId, Index, Meaning, Occurrence, Origin};
use crate::expand::{Binding, Env, Export, MacroId, Mention, Note, type_name};
use crate::lsp::files::{Files, Site};
use crate::pipeline::Session;
use crate::read::{Datum, DatumKind, Lexemes, Name};
use crate::source::{FileId, Span, Symbol};

struct Builder<'a> {
    session: &'a mut Session,
    files: &'a Files,
    /// The files whose every name is wanted. Of the others, only the definitions are.
    wanted: FxHashSet<FileId>,
    index: Index,
    /// Where the name is written that each alias was made from.
    aliases: FxHashMap<Name, Vec<Site>>,
    by_site: FxHashMap<(Site, Symbol), EntityId>,
    members: FxHashMap<(MacroId, Symbol), EntityId>,
}

impl Index {
    pub(in crate::lsp) fn new(session: &mut Session, files: &Files, with_prelude: bool) -> Index {
        let notes = session.namespace.record.take().unwrap_or_default().notes;
        let wanted = files
            .all()
            .filter(|&file| with_prelude || !session.sources.file(file).is_prelude())
            .collect();
        let (index, aliases, by_site, members) = Default::default();
        let mut builder = Builder { session, files, wanted, index, aliases, by_site, members };
        for note in &notes {
            if let Note::Alias(alias, original) = note {
                builder.add_alias(*alias, *original);
            }
        }
        // A name may be used before it is defined.
        for note in &notes {
            builder.add_definition(note);
        }
        let applied: FxHashSet<Site> = builder.aliases.values().flatten().copied().collect();
        for note in &notes {
            builder.add_use(note, &applied);
        }
        builder.add_interfaces();
        builder.index.occurrences.sort_unstable();
        builder.index.occurrences.dedup();
        builder.index
    }
}

impl Builder<'_> {
    fn site(&self, span: Span) -> Option<Site> {
        self.files.site(span, &self.session.sources)
    }

    fn wanted_site(&self, span: Span) -> Option<Site> {
        self.site(span).filter(|site| self.wanted.contains(&site.file))
    }

    fn text(&self, site: Site) -> &str {
        &self.session.sources.file(site.file).text[site.bytes()]
    }

    /// Where a name really is in the text: nowhere, if a macro made it up.
    fn written(&self, Mention { name, span }: Mention) -> Vec<Site> {
        if name.alias != 0 {
            return self.aliases.get(&name).cloned().unwrap_or_default();
        }
        Vec::from_iter(self.site(span).filter(|&site| spells(self.text(site), name.symbol)))
    }

    fn wanted(&self, mention: Mention) -> Vec<Site> {
        let mut sites = self.written(mention);
        sites.retain(|site| self.wanted.contains(&site.file));
        sites
    }

    fn add_alias(&mut self, alias: Name, original: Mention) {
        if original.name.alias == 0 && self.wanted_site(original.span).is_none() {
            return;
        }
        let mut found = self.wanted(original);
        // Of `(rename 'name)`, only the place of the call is known.
        if original.name.alias == 0
            && found.is_empty()
            && let Some(call) = self.wanted_site(original.span)
        {
            let text = self.text(call);
            if let [_, _, quote, name, _] = &Lexemes::new(text).take(6).collect::<Vec<_>>()[..]
                && quote.text(text) == "'"
                && spells(name.text(text), original.name.symbol)
            {
                found.push(Site::new(
                    call.file,
                    call.start + name.bytes.start..call.start + name.bytes.end,
                ));
            }
        }
        for site in found {
            let sites = self.aliases.entry(alias).or_default();
            if !sites.contains(&site) {
                sites.push(site);
            }
        }
    }

    fn new_entity(&mut self, entity: Entity) -> EntityId {
        self.index.entities.push(entity);
        EntityId(self.index.entities.len() - 1)
    }

    fn occur(&mut self, mention: Mention, entity: EntityId) {
        for site in self.wanted(mention) {
            self.index.occurrences.push(Occurrence { site, entity });
        }
    }

    fn define(&mut self, mention: Mention, meaning: Meaning) -> Option<EntityId> {
        let (site, origin) = match (self.written(mention).first(), mention.name.alias) {
            (Some(&site), 0) => (site, Origin::Written),
            (Some(&site), _) => (site, Origin::Template),
            (None, 0) => (self.site(mention.span)?, Origin::Unwritten),
            (None, _) => return None,
        };
        let name = mention.name.symbol;
        let entity = match self.by_site.get(&(site, name)) {
            Some(&known) => known,
            None => self.new_entity(Entity { name, meaning, definition: Some(site), origin }),
        };
        self.by_site.insert((site, name), entity);
        self.occur(mention, entity);
        Some(entity)
    }

    fn refer(&mut self, mention: Mention, binding: Binding) {
        let entity = self.index.by_binding.get(&binding).copied().unwrap_or_else(|| {
            let (name, meaning) = (mention.name.symbol, Meaning::Binding(binding));
            self.new_entity(Entity { name, meaning, definition: None, origin: Origin::Unwritten })
        });
        self.index.by_binding.insert(binding, entity);
        self.occur(mention, entity);
    }

    fn resolve(&mut self, mention: Mention, env: Env) {
        if !self.wanted(mention).is_empty()
            && let Some(binding) = self.session.linker().expander.resolve(mention.name, env)
        {
            self.refer(mention, binding);
        }
    }

    fn add_definition(&mut self, note: &Note) {
        match *note {
            // A type has a second name, `:name`.
            Note::Definition(mention, binding) if self.index.by_binding.contains_key(&binding) => {
                self.refer(mention, binding)
            }
            Note::Definition(mention, binding) => {
                let entity = self.define(mention, Meaning::Binding(binding));
                self.index.by_binding.extend(entity.map(|entity| (binding, entity)));
            }
            Note::MemberDefinition(mention, enumeration) => {
                let entity = self.define(mention, Meaning::Member(enumeration));
                self.members
                    .extend(entity.map(|entity| ((enumeration, mention.name.symbol), entity)));
            }
            _ => {}
        }
    }

    /// `applied` has the names in templates that some use of their macro has reached.
    fn add_use(&mut self, note: &Note, applied: &FxHashSet<Site>) {
        match note {
            Note::Form(span, env) => {
                if let Some(site) = self.wanted_site(*span) {
                    // The forms that a macro makes have the span of its use, and come later.
                    self.index.scopes.entry((site.file, site.start)).or_insert(*env);
                }
            }
            Note::Use(mention, env) => self.resolve(*mention, *env),
            Note::Resolved(mention, binding) => self.refer(*mention, *binding),
            Note::LooseType(mention, loose) => {
                if let Some(&id) = self.session.definitions.types_called(loose).last() {
                    self.refer(*mention, Binding::Type(id));
                }
            }
            Note::Listed(mention, export) => self.add_export(*mention, *export),
            Note::MemberUse(mention, enumeration) => {
                if let Some(&entity) = self.members.get(&(*enumeration, mention.name.symbol)) {
                    self.occur(*mention, entity);
                }
            }
            Note::Rules(rules, env) if self.wanted_site(rules.span).is_some() => {
                self.add_rules(rules, *env, applied)
            }
            Note::Structure(name, definition) => {
                self.index.links.extend(self.wanted_site(*name).zip(self.site(*definition)));
            }
            Note::File(name, file) => {
                let start = self.files.first_load(*file).map(|file| Site::new(file, 0..0));
                self.index.links.extend(self.wanted_site(*name).zip(start));
                let env = self
                    .site(*name)
                    .and_then(|site| self.index.scope_of_form(site.file, site.start));
                self.index.file_scopes.extend(start.map(|start| start.file).zip(env));
            }
            _ => {}
        }
    }

    fn add_export(&mut self, mention: Mention, export: Export) {
        if self.wanted(mention).is_empty() {
            return;
        }
        let mut expander = self.session.linker().expander;
        let as_type = Export { name: type_name(export.name), ..export };
        if let Some(binding) = expander.exported(export).or_else(|| expander.exported(as_type)) {
            self.refer(mention, binding);
        }
    }

    fn add_interfaces(&mut self) {
        let namespace = &self.session.namespace;
        let named = namespace.catalogue.structures.iter().map(|(_, structure)| structure);
        let opened = namespace.packages.values().flat_map(|package| &package.opens);
        let (mut structures, mut seen, mut exports) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        for structure in named.chain(opened).filter(|it| structures.insert(std::rc::Rc::as_ptr(it)))
        {
            let all = structure.exports.values();
            exports
                .extend(all.filter(|export| seen.insert((export.span, export.package))).copied());
        }
        for export in exports {
            let Some(site) = self.wanted_site(export.span) else { continue };
            // A library's entry may be `(rename inner outer)`.
            let text = self.text(site);
            let name = Lexemes::new(text).nth(if text.ends_with([')', ']']) { 2 } else { 0 });
            let Some(bytes) =
                name.map(|name| site.start + name.bytes.start..site.start + name.bytes.end)
            else {
                continue;
            };
            let span = self.session.sources.scan(site.file).1(bytes);
            self.add_export(Mention { name: export.name.into(), span }, export);
        }
    }

    /// A rule that has never been applied has no expansion to go by. Its free names are taken to
    /// mean what they do where it is written.
    fn add_rules(&mut self, rules: &Datum, env: Env, applied: &FxHashSet<Site>) {
        let mut parts =
            rules.items().unwrap_or_default().iter().skip_while(|part| part.name().is_some());
        let literals = parts.next().map(mentions).unwrap_or_default();
        for rule in parts {
            let Some([pattern, template]) = rule.items() else { continue };
            let mut variables = FxHashMap::default();
            for mention in mentions(pattern).into_iter().skip(1) {
                if literals.iter().any(|literal| literal.name == mention.name) {
                    self.resolve(mention, env);
                } else if !["_", "..."].contains(&mention.name.symbol.as_str()) {
                    variables.insert(mention.name, self.define(mention, Meaning::PatternVariable));
                }
            }
            for mention in mentions(template) {
                match variables.get(&mention.name) {
                    Some(&Some(variable)) => self.occur(mention, variable),
                    None if !self.written(mention).iter().any(|site| applied.contains(site)) => {
                        self.resolve(mention, env)
                    }
                    _ => {}
                }
            }
        }
        for literal in literals {
            self.resolve(literal, env);
        }
    }
}

fn mentions(datum: &Datum) -> Vec<Mention> {
    match &datum.kind {
        DatumKind::List(items) | DatumKind::Dotted(items) | DatumKind::Vector(items) => {
            items.iter().flat_map(mentions).collect()
        }
        _ => Vec::from_iter(Mention::of(datum)),
    }
}

fn spells(text: &str, name: Symbol) -> bool {
    match text.strip_prefix('|') {
        Some(barred) => barred.strip_suffix('|') == Some(name.as_str()),
        None => text.chars().flat_map(char::to_lowercase).eq(name.as_str().chars()),
    }
}
