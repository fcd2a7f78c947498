// The search box. It reads the index that _search.py writes.

const form = document.querySelector("header form"), box = form.querySelector("input");
const found = document.getElementById("found");

// The results are listed in this order. Each kind of page gets at most this many results.
const MOST = { name: 3, chapter: 18, glossary: 4, reference: 8 };
const MOST_FROM_A_CHAPTER = 3;

const LETTERS = { α: "alpha", β: "beta", λ: "lambda", μ: "mu", π: "pi", ρ: "rho", σ: "sigma", χ: "chi", ø: "o", ł: "l", ß: "ss" };
// These rules give one stem for all the forms of a word, in British or American spelling.
const STEMMING = [
  [/^chi2$/, "chisquare"],
  [/(?<=..)ies$/, "y"], [/(?<=..[^saiu])s$/, ""], // plurals
  [/z/g, "s"], [/ll/g, "l"], [/(?<=..)our/, "or"], [/(?<=..)tr(e|ed|ing)$/, "ter"], // utilize, modeling, color, center
  [/^gray/, "grey"], [/^artifact/, "artefact"], [/^programme$/, "program"], [/(?<=..)ense$/, "ence"],
  [/(?<=...)(ing|ed)$/, ""], [/(?<=...)e$/, ""],
];

const stems = new Map();
function stemOf(word) {
  if (!stems.has(word)) {
    const unaccented = word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const spelt = unaccented.replace(/[^a-z0-9]/g, (letter) => LETTERS[letter] ?? letter);
    stems.set(word, STEMMING.reduce((stem, [pattern, ending]) => stem.replace(pattern, ending), spelt));
  }
  return stems.get(word);
}

// Returns the words of a text. The s of a possessive, as in "Little's law", is not a word.
const wordsOf = (text) => [...text.matchAll(/(?!(?<=\p{L}['’])s\b)[\p{L}\p{N}\p{M}]+/gu)];

// Joins the stems of a text without spaces, so that "warmup" can match "warm-up" and "warm up".
// The map "words" gives the word that starts at each position of the joined letters.
function prepare(text) {
  let letters = "";
  const words = new Map();
  for (const word of wordsOf(text)) {
    words.set(letters.length, word);
    letters += stemOf(word[0]);
  }
  return { letters, words: words.set(letters.length, null) };
}

// Returns the matches of a term. A match consists of whole words, or is the start of one word.
function matches({ letters, words }, term) {
  const result = [];
  for (let at = letters.indexOf(term); at >= 0; at = letters.indexOf(term, at + 1)) {
    if (!words.get(at)) continue;
    const inside = [...Array(term.length).keys()].map((i) => words.get(at + i)).filter(Boolean);
    const isWhole = words.has(at + term.length), last = inside.at(-1);
    if (isWhole || (inside.length === 1 && term.length >= 3))
      result.push({ start: inside[0].index, end: last.index + last[0].length, weight: isWhole ? 1 : 0.3 });
  }
  return result;
}

const count = (text, term) => matches(text, term).reduce((sum, match) => sum + match.weight, 0);

function describeSection([address, page, heading, text]) {
  const kind = page.startsWith("coursekit.") ? "reference" : address.startsWith("glossary.") ? "glossary" : "chapter";
  // A page's keywords belong to its opening section.
  const keywords = heading === page ? (KEYWORDS[page] ?? "").split(",").map((phrase) => prepare(phrase).letters) : [];
  return { address, page, heading, text, kind, keywords, inTitle: prepare(page), inHeading: prepare(heading), inText: prepare(text) };
}

let loading = null;
function loadSections() {
  loading ??= new Promise((done) => {
    const script = Object.assign(document.createElement("script"), { src: "search.js", onload: done });
    script.onerror = () => (found.firstElementChild.textContent = "The search needs search.js, beside this page.");
    document.head.append(script);
  }).then(() => SECTIONS.map(describeSection));
  return loading;
}

// A section must contain every term, or else the whole phrase. A match counts most in a heading.
function score({ keywords, inTitle, inHeading, inText }, terms) {
  const points = (term) => 6 * Math.min(count(inHeading, term), 1) + Math.log2(1 + count(inText, term));
  const phrase = terms.join(""), each = terms.map(points);
  if (keywords.includes(phrase)) return 1000;
  const hasEveryTerm = terms.every((term, i) => each[i] || count(inTitle, term));
  if (!points(phrase) && !(hasEveryTerm && each.some(Boolean))) return 0;
  // If the phrase is in the chapter's title, then every section gains, and the opening gains most.
  const titleBonus = Math.min(count(inTitle, phrase), 1) * (inHeading.letters === inTitle.letters ? 17 : 12);
  const bonus = titleBonus + (inHeading.letters === phrase ? 6 : 0);
  return each.reduce((a, b) => a + b) / terms.length + points(phrase) + bonus;
}

// Returns all the sections that match, with the best first.
function ranked(sections, terms) {
  const hits = sections.map((section) => ({ ...section, points: score(section, terms) })).filter((hit) => hit.points);
  // A chapter that uses the phrase often is probably the chapter that teaches it.
  const uses = new Map();
  for (const { page, inText } of hits) uses.set(page, (uses.get(page) ?? 0) + count(inText, terms.join("")));
  for (const hit of hits) hit.points += 2 * Math.log2(1 + uses.get(hit.page));
  // Someone who types a name such as steady_state_mean or queues.mm1 wants the reference first.
  const name = box.value.trim().replace(/\(\)?$/, "");
  for (const hit of hits)
    if (hit.kind === "reference" && /[_.]/.test(name) && `.${hit.page}.${hit.heading}`.endsWith(`.${name}`)) hit.kind = "name";
  return hits.sort((a, b) => b.points - a.points);
}

function selection(hits) {
  const taken = new Map();
  const varied = hits.filter(({ kind, page }) => kind !== "chapter" || taken.set(page, (taken.get(page) ?? 0) + 1).get(page) <= MOST_FROM_A_CHAPTER);
  return Object.entries(MOST).flatMap(([kind, most]) => varied.filter((hit) => hit.kind === kind).slice(0, most));
}

function listItem(section, terms) {
  const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const { start = 0, end = 0 } = [terms.join(""), ...terms].flatMap((term) => matches(section.inText, term))[0] ?? {};
  const item = make("li"), extract = make("p"), from = Math.max(start - 70, 0), { text } = section;
  extract.append(from ? "…" : "", text.slice(from, start), make("mark", text.slice(start, end)), text.slice(end, end + 110), "…");
  item.append(Object.assign(make("a", section.heading), { href: section.address }), " ", make("small", section.page), extract);
  return item;
}

async function search() {
  found.hidden = !box.value.trim();
  const sections = await loadSections(), terms = wordsOf(box.value).map(([word]) => stemOf(word)).filter(Boolean);
  const hits = terms.length ? ranked(sections, terms) : [], shown = selection(hits);
  const more = hits.length > shown.length ? `. These are the best ${shown.length}.` : "";
  found.firstElementChild.textContent = `Sections found: ${hits.length}${more}`;
  found.lastElementChild.replaceChildren(...shown.map((section) => listItem(section, terms)));
}

box.oninput = box.onfocus = search;
form.onsubmit = (event) => {
  event.preventDefault();
  search().then(() => found.querySelector("a")?.click());
};
addEventListener("click", ({ target }) => (found.hidden ||= !form.contains(target) || target.matches("a")));
addEventListener("keydown", (event) => {
  if (event.key === "Escape") found.hidden = true;
  if (event.key !== "/" || event.target === box) return;
  event.preventDefault();
  box.focus();
});
