// The editor, with the faults of its file underlined.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { stex } from "@codemirror/legacy-modes/mode/stex";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import type { Fault, Place } from "../../src/export/report.js";

const KEYWORD = /(let|mat|type|assume|symbols|ring|import|proof|reduction|term|by|with|forall)\b/;

const latex = StreamLanguage.define(stex);
const source = StreamLanguage.define({
  token(stream) {
    if (stream.match(/\/\/.*/)) return "comment";
    if (stream.match(KEYWORD)) return "keyword";
    if (!stream.match(/\w+/)) stream.next();
    return null;
  },
});

/** The colours are those of the page, so they follow its light or dark scheme. */
const look = [
  syntaxHighlighting(HighlightStyle.define([
    { tag: [tags.keyword, tags.tagName], color: "var(--rule)" },
    { tag: tags.comment, color: "var(--quiet)" },
  ])),
  EditorView.theme({
    "&": { height: "100%" },
    "&.cm-focused": { outline: "2px solid var(--rule)", outlineOffset: "-2px" },
    ".cm-gutters, .cm-tooltip, .cm-panels": { background: "var(--wash)", color: "var(--ink)", borderColor: "var(--line)" },
    ".cm-gutters": { color: "var(--quiet)" },
    ".cm-activeLine, .cm-activeLineGutter": { background: "#8881" },
    ".cm-selectionBackground": { background: "#6496e655 !important" },
    ".cm-cursor": { borderColor: "var(--ink)" },
    ".cm-button": { background: "var(--paper)" },
  }),
];

/** It only chooses the colours. The checker decides for itself what a text is. */
function languageOf(text: string): StreamLanguage<unknown> {
  return /^\s*%|\\(begin|documentclass|infer|newcommand|section|vdash)\b/.test(text.slice(0, 20_000)) ? latex : source;
}

export interface Marked {
  fault: Fault;
  severity: "error" | "warning";
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();

  constructor(parent: HTMLElement, private readonly onEdit: (text: string) => void) {
    this.view = new EditorView({ parent });
  }

  /** Starts a new history, so that no undo brings another file's text back. */
  open(text: string): void {
    const listener = EditorView.updateListener.of((update) => {
      if (update.docChanged) this.onEdit(update.state.doc.toString());
    });
    const relanguage = EditorState.transactionExtender.of((transaction) => {
      const wanted = transaction.docChanged && languageOf(transaction.newDoc.sliceString(0, 20_000));
      return wanted && wanted !== this.language.get(transaction.startState) ? { effects: this.language.reconfigure(wanted) } : null;
    });
    const label = EditorView.contentAttributes.of({ "aria-label": "The text to check" });
    const extensions = [basicSetup, look, lintGutter(), EditorView.lineWrapping, label, listener, relanguage];
    this.view.setState(EditorState.create({ doc: text, extensions: [extensions, this.language.of(languageOf(text))] }));
  }

  /** A column counts characters, and an offset units of UTF-16. */
  private offset({ line, column }: Place): number {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(line ?? 1, doc.lines));
    return from + [...text].slice(0, (column ?? 1) - 1).join("").length;
  }

  goTo(place: Place): void {
    const anchor = this.offset(place);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  mark(faults: Marked[]): void {
    const diagnostics = faults.map(({ fault, severity }): Diagnostic => {
      const from = this.offset(fault);
      const to = Math.min(from + (fault.excerpt?.[1].length ?? 0), this.view.state.doc.lineAt(from).to);
      return { from, to, severity, message: fault.message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }
}
