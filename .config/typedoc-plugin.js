// Gives TypeDoc inherited comments, links to names that a file does not import, and the titles of the manual's pages.
import { Comment, Converter, ReflectionKind, TypeScript as ts } from 'typedoc';

// The priority of a listener.
const AFTER_TYPEDOCS_LINKS = -400;

const PAGE_CATEGORIES = { '': 'Manual', 'examples/': 'Examples', 'format/': 'File format' };

/** The members of the same name in all that a member's class or interface extends or implements, nearest first. */
function ancestorsOf(member, checker) {
  const name = checker.getSymbolAtLocation(member.name)?.escapedName;
  const bases = (member.parent.heritageClauses ?? []).flatMap(({ types }) => types.map((type) => checker.getTypeAtLocation(type)));
  const parents = bases.flatMap((base) => base.getProperties().find(({ escapedName }) => escapedName === name)?.declarations ?? []);
  return [...parents, ...parents.flatMap((parent) => ancestorsOf(parent, checker))];
}

/** TypeDoc itself does this only through bases that are exported. */
function inheritComment(context, reflection, member) {
  if (reflection.comment || !member?.name) return;
  const documented = ancestorsOf(member, context.checker).find((ancestor) => ts.getJSDocCommentsAndTags(ancestor).length > 0);
  if (documented) reflection.comment = context.getNodeComment(documented, false);
}

function linkAcrossEntries({ project }) {
  const entries = project.getChildrenByKind(ReflectionKind.Module);
  const comments = Object.values(project.reflections).flatMap(({ comment }) => comment ?? []);
  const parts = comments.flatMap(({ summary, blockTags }) => [...summary, ...blockTags.flatMap(({ content }) => content)]);
  for (const link of parts.filter(({ tag }) => tag === '@link')) {
    link.target ??= entries.map((entry) => entry.getChildByName(link.text.trim())).find(Boolean);
  }
}

/** A page arrives named after its path. Its first heading names it instead, and its folder is its category. */
function titlePage(page) {
  page.frontmatter.category = PAGE_CATEGORIES[page.name.slice(0, page.name.indexOf('/') + 1)];
  page.name = /^# (.*)/.exec(Comment.combineDisplayParts(page.content))[1].replaceAll('`', '');
}

export function load({ converter }) {
  converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => titlePage(page));
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.Property)) return;
    inheritComment(context, reflection, context.getSymbolFromReflection(reflection)?.valueDeclaration);
  });
  converter.on(Converter.EVENT_CREATE_SIGNATURE, (context, reflection, member) => {
    if (!reflection.kindOf(ReflectionKind.SetSignature)) inheritComment(context, reflection, member);
  });
  converter.on(Converter.EVENT_RESOLVE_END, linkAcrossEntries, AFTER_TYPEDOCS_LINKS);
}
