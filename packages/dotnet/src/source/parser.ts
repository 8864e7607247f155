import { Cursor } from "./cursor.ts";
import type { Token } from "./lexer.ts";
import type {
  AttributeSyntax,
  Declaration,
  FileSyntax,
  Head,
  ParameterSyntax,
  PropertySyntax,
  Scope,
  TypeSyntax,
} from "./syntax.ts";

const MODIFIERS = new Set(
  `public private protected internal static abstract sealed virtual override readonly const new extern unsafe volatile fixed
  ref out in params this event`.split(/\s+/),
);
// These are modifiers only where they are not the type or the name.
const CONTEXTUAL = new Set(["partial", "async", "required", "file", "scoped"]);
const INT: TypeSyntax = { kind: "name", rooted: false, isKeyword: true, parts: [{ name: "int", args: [] }], line: 0 };
const MAX_NESTING = 100;

class Parser extends Cursor {
  readonly file: FileSyntax = {
    scope: { document: this.document, namespace: "", usings: [], parent: undefined },
    globalUsings: [],
    attributes: [],
    declarations: [],
  };

  /** Reads the content of a file or a namespace, up to its end. */
  content(scope: Scope, depth: number): void {
    if (depth > MAX_NESTING) this.fail("These namespaces are nested too deeply.");
    while (!this.done && !(depth > 0 && this.is("}"))) {
      if (this.eat(";") || this.attempt(() => this.#using(scope))) continue;
      if (this.is("[") && (this.is("assembly", 1) || this.is("module", 1)) && this.is(":", 2)) {
        this.file.attributes.push(...this.#attributeSection());
      } else if (this.eat("namespace")) {
        let inner = scope;
        do {
          const namespace = [inner.namespace, this.name()].filter(Boolean).join(".");
          inner = { document: this.document, namespace, usings: [], parent: inner };
        } while (this.eat("."));
        const hasBraces = !this.eat(";");
        if (hasBraces) this.expect("{");
        this.content(inner, depth + 1);
        if (hasBraces) this.expect("}");
      } else {
        const declaration = this.#declaration(this.#head(), scope, depth);
        if (declaration) this.file.declarations.push(declaration);
        else if (depth > 0) this.unexpected("a type's declaration");
        // A top-level statement.
        else this.#skipRest();
      }
    }
  }

  #using(scope: Scope): true | undefined {
    const isGlobal = this.eat("global");
    if (!this.eat("using")) return undefined;
    const isStatic = this.eat("static");
    this.eat("unsafe");
    const alias = this.is("=", 1) ? this.name() : undefined;
    this.eat("=");
    const target = this.maybeType();
    if (!target || !this.eat(";")) return undefined;
    (isGlobal ? this.file.globalUsings : scope.usings).push({ alias, isStatic, target });
    return true;
  }

  /** Reads items with commas between them, up to a closing bracket. */
  #list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.eat(close)) {
      items.push(item());
      if (!this.is(close)) this.expect(",");
    }
    return items;
  }

  #attributeSection(): AttributeSyntax[] {
    this.expect("[");
    const target = this.is(":", 1) ? this.name() : undefined;
    this.eat(":");
    return this.#list("]", () => {
      const name = this.type();
      if (name.kind !== "name") this.unexpected("an attribute");
      const argument = () => {
        const property = this.isName() && this.is("=", 1) ? this.peek().text : undefined;
        if (property !== undefined || (this.isName() && this.is(":", 1))) this.at += 2;
        return { property, value: this.expression() };
      };
      return { target, name, args: this.eat("(") ? this.#list(")", argument) : [] };
    });
  }

  #head(): Head {
    let { doc } = this.peek();
    const attributes: AttributeSyntax[] = [];
    while (this.is("[")) {
      attributes.push(...this.#attributeSection());
      doc ??= this.peek().doc;
    }
    const modifiers: string[] = [];
    for (let token = this.peek(); token.kind === "word"; token = this.peek()) {
      const leads = () => this.is("(", 1) || (this.isName(1) && ![..."{;=,)", "=>"].some((end) => this.is(end, 2)));
      if (!MODIFIERS.has(token.text) && !(CONTEXTUAL.has(token.text) && leads())) break;
      modifiers.push(this.next().text);
    }
    return { attributes, modifiers, line: this.peek().line, doc };
  }

  /** Passes what is left of a member: up to a semicolon, or through a block. Returns whether it had no statement. */
  #skipRest(): boolean {
    let isExpression = false;
    while (!this.eat(";")) {
      isExpression ||= this.is("=>") || (this.is("=") && !this.is("(", 1));
      const [isBlock, start] = [this.is("{") && !isExpression, this.at];
      this.skip();
      if (isBlock) return this.at - start === 2;
    }
    return !isExpression;
  }

  #parameters(): ParameterSyntax[] {
    this.expect("(");
    return this.#list(")", () => {
      const head = this.#head();
      const type = this.is("delegate") ? this.#functionPointer() : this.type();
      const name = this.isName() ? this.name() : "";
      if (this.eat("=")) this.expression();
      return Object.assign(head, { type, name });
    });
  }

  #functionPointer(): TypeSyntax {
    const { line } = this.peek();
    while (!this.is("<")) this.skip();
    let open = 0;
    do {
      open += Number(this.is("<")) - Number(this.is(">"));
      this.skip();
    } while (open > 0);
    return { kind: "pointer", line };
  }

  #declaration(head: Head, scope: Scope, depth: number): Declaration | undefined {
    if (depth > MAX_NESTING) this.fail("These types are nested too deeply.");
    const isRecord = this.is("record") && this.isName(1) && !this.is("=", 2) && this.eat("record");
    const keyword = (["class", "struct", "interface", "enum", "delegate"] as const).find(
      (word) => !this.is("*", 1) && this.eat(word),
    );
    if (!keyword && !isRecord) return undefined;
    const kind = keyword ?? "class";
    if (kind === "delegate") {
      this.#head();
      this.type();
    }
    const name = this.name();
    const typeParameters = this.eat("<") ? this.#list(">", () => this.#head() && this.name()) : [];
    const parameters = this.is("(") ? this.#parameters() : undefined;
    const bases: TypeSyntax[] = [];
    while (this.eat(bases.length === 0 ? ":" : ",")) {
      bases.push(this.type());
      if (this.is("(")) this.skip();
    }
    const positional = (isRecord && parameters) || [];
    const declaration: Declaration = {
      ...head,
      kind,
      name,
      typeParameters,
      structParameters: [],
      scope,
      bases,
      positional,
      members: [],
      nested: [],
    };
    if (parameters)
      declaration.members.push({ ...head, modifiers: [], kind: "constructor", parameters, isEmpty: true });
    for (; !this.is("{") && !this.is(";"); this.skip())
      if (this.is("where") && (this.is("struct", 3) || this.is("unmanaged", 3)))
        declaration.structParameters.push(this.peek(1).text);
    if (this.next().text === ";") return declaration;
    if (kind === "enum") this.#list("}", () => this.#enumMember(declaration));
    else while (!this.eat("}")) if (!this.eat(";")) this.#member(declaration, depth);
    return declaration;
  }

  #enumMember({ members }: Declaration): void {
    const head = this.#head();
    const name = this.name();
    const value = this.eat("=") ? this.expression() : undefined;
    members.push({ ...head, modifiers: ["const"], kind: "field", name, type: INT, value, isInitialized: false });
  }

  #member(owner: Declaration, depth: number): void {
    const head = this.#head();
    const nested = this.#declaration(head, owner.scope, depth + 1);
    if (nested) {
      owner.nested.push(nested);
    } else if (this.peek().text === owner.name && this.is("(", 1)) {
      this.next();
      const parameters = this.#parameters();
      const chains = this.is(":") && !this.is(")", 3);
      owner.members.push({ ...head, kind: "constructor", parameters, isEmpty: this.#skipRest() && !chains });
    } else if (
      ["~", "implicit", "explicit"].some((word) => this.is(word)) ||
      (this.is("extension") && !this.isName(1))
    ) {
      this.#skipRest();
    } else {
      this.#typedMember(owner, head, this.is("delegate") ? this.#functionPointer() : this.type());
    }
  }

  #typedMember({ members }: Declaration, head: Head, type: TypeSyntax): void {
    // The name of an explicit implementation, or of a generic method, reads like a type's.
    const path =
      this.is("this") || this.is("operator") ? undefined : this.isName() && !this.is("[", 1) ? this.type() : null;
    const last = path?.kind === "name" ? path.parts.at(-1) : undefined;
    if (path === undefined || this.is(".") || (last?.name === "operator" && !this.is(";"))) {
      while (!this.is("(") && !this.is("[")) this.skip();
      this.#skipRest();
      return;
    }
    const name = path?.kind === "name" ? path.parts.map((part) => part.name).join(".") : this.name();
    if (this.is("(")) {
      members.push(Object.assign(head, { kind: "method" as const, name, type, parameters: this.#parameters() }));
      this.#skipRest();
    } else if (this.is("{") || this.is("=>")) {
      const property = this.#property(head, name, type);
      if (!head.modifiers.includes("event")) members.push(property);
    } else {
      for (let each = name; ; each = this.name()) {
        if (this.is("[")) this.skip();
        const initial: Token[] | undefined = this.eat("=") ? this.expression() : undefined;
        const value = head.modifiers.includes("const") ? initial : undefined;
        members.push({ ...head, kind: "field", name: each, type, value, isInitialized: initial !== undefined });
        if (!this.eat(",")) break;
      }
      this.expect(";");
    }
  }

  #property({ attributes, modifiers, line, doc }: Head, name: string, type: TypeSyntax): PropertySyntax {
    const hasAccessors = this.eat("{");
    let getter: PropertySyntax["getter"] = hasAccessors ? undefined : "public";
    let setter: PropertySyntax["setter"];
    let isAuto = false;
    while (hasAccessors && !this.eat("}")) {
      const access = this.#head().modifiers.some((word) => word !== "readonly") ? "hidden" : "public";
      if (this.name() === "get") getter = access;
      else setter = access;
      isAuto ||= this.is(";");
      this.#skipRest();
    }
    const isInitialized = this.is("=");
    if (isInitialized || !hasAccessors) while (!this.eat(";")) this.skip();
    return { kind: "property", attributes, modifiers, line, doc, name, type, getter, setter, isAuto, isInitialized };
  }
}

/** Reads the declarations of a file. */
export function parse(tokens: readonly Token[], document: string): FileSyntax {
  const parser = new Parser(tokens, document);
  parser.content(parser.file.scope, 0);
  return parser.file;
}
