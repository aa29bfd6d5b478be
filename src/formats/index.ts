import { renderGithub } from "./github.js";
import { renderGitlab } from "./gitlab.js";
import { renderHtml } from "./html/page.js";
import { renderJavassist } from "./javassist.js";
import { renderMarkdown } from "./markdown.js";
import type { Rendering } from "./rendering.js";
import { toJson } from "./safe-text.js";
import { renderSarif } from "./sarif.js";
import { renderText } from "./text.js";

export const FORMATS = [
  "text",
  "json",
  "javassist",
  "github",
  "sarif",
  "gitlab",
  "markdown",
  "html",
] as const;
export type Format = (typeof FORMATS)[number];

export const RENDERERS: Record<Format, (rendering: Rendering) => string> = {
  text: renderText,
  json: ({ report }) => toJson(report),
  javassist: renderJavassist,
  github: renderGithub,
  sarif: renderSarif,
  gitlab: renderGitlab,
  markdown: renderMarkdown,
  html: renderHtml,
};
