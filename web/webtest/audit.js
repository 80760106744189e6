// The checks of Browser.Audit. axe-core is slow, so it is given no more of a page than it needs.
window.audit = (() => {
  // What is removed is put back after the audit, since a test may go on to use the page.
  const removed = [];
  const removeAll = selector => document.querySelectorAll(selector).forEach(e => {
    const marker = new Comment();
    e.replaceWith(marker);
    removed.push([marker, e]);
  });
  const putBack = () => removed.splice(0).forEach(([marker, e]) => marker.replaceWith(e));
  const describe = results => results.violations.map(v => v.id + ": " + v.nodes[0].html.slice(0, 200));
  const quickly = {selectors: false, preload: false};

  const tooWide = () => [document.documentElement, ...document.querySelectorAll(".card")]
    .filter(e => e.scrollWidth > e.clientWidth + 1).map(e => "too wide: " + e.innerText.slice(0, 80));

  // The rest of a long list or chart repeats its start, and a menu repeats the last page's.
  const menus = new Set();
  function cutRepeats() {
    removeAll("tbody:not(.steps *, .compare *) > :nth-child(n+4), .feed:not(.checklist) > :nth-child(n+5), svg > :nth-child(n+16)");
    removeAll("svg g > :nth-child(n+3), input[type=hidden], pre > :nth-child(n+6)");
    removeAll(".reference .card:nth-child(n+4):not(:last-child), option:nth-child(n+3):not(:checked)");
    const menu = document.querySelector(".side")?.textContent;
    if (menus.has(menu)) removeAll(".side > *");
    menus.add(menu);
  }

  // Contrast depends on a text's colour and size and on what is behind it, so each combination is checked once.
  const checked = new Set();
  function newCombinations() {
    const backdrops = new Map([[null, ""]]);
    const backdrop = e => {
      if (!backdrops.has(e)) {
        const {backgroundColor, opacity} = getComputedStyle(e);
        const isClear = backgroundColor === "rgba(0, 0, 0, 0)" && opacity === "1";
        backdrops.set(e, backdrop(e.parentElement) + (isClear ? "" : backgroundColor + opacity));
      }
      return backdrops.get(e);
    };
    const found = new Map();
    for (const e of document.body.querySelectorAll(":not(svg *, :disabled)")) {
      const hasText = e.value || [...e.childNodes].some(n => n.nodeType === Node.TEXT_NODE && /\p{L}|\d/u.test(n.data));
      if (!hasText || e.offsetWidth <= 1 || !e.checkVisibility()) continue;
      const {color, fontSize, fontWeight} = getComputedStyle(e);
      const combination = [color, fontSize, fontWeight, backdrop(e)].join();
      if (!checked.has(combination) && !found.has(combination)) found.set(combination, e);
    }
    return found;
  }

  async function poorContrast() {
    const found = newCombinations();
    if (found.size === 0) return [];
    const results = await axe.run([...found.values()], {...quickly, runOnly: ["color-contrast"], elementRef: true});
    // One that axe could not judge here is tried again on the next page.
    const judged = new Set([...results.passes, ...results.violations].flatMap(r => r.nodes.map(n => n.element)));
    found.forEach((e, combination) => judged.has(e) && checked.add(combination));
    return describe(results);
  }

  // A link within text must differ from it by more than colour. That too is checked once for each setting.
  async function unmarkedLinks() {
    const links = [...document.links].filter(link => {
      const {color, display, textDecorationLine} = getComputedStyle(link);
      if (display !== "inline" || textDecorationLine !== "none" || !link.checkVisibility()) return false;
      let block = link.parentElement;
      while (getComputedStyle(block).display === "inline") block = block.parentElement;
      const isInText = block.textContent.length > 2 * link.textContent.length;
      const setting = [color, link.className, block.tagName, block.className, block.childNodes.length, isInText].join();
      return !checked.has(setting) && checked.add(setting);
    });
    return links.length ? describe(await axe.run(links, {...quickly, runOnly: ["link-in-text-block"]})) : [];
  }

  const otherRules = {
    ...quickly, resultTypes: ["violations"], rules: {"color-contrast": {enabled: false}, "link-in-text-block": {enabled: false}},
  };

  return async everyRule => {
    document.querySelectorAll("main details").forEach(d => d.open = true);
    const flaws = tooWide();
    cutRepeats();
    flaws.push(...await poorContrast());
    if (everyRule) flaws.push(...await unmarkedLinks(), ...describe(await axe.run(otherRules)));
    putBack();
    return flaws;
  };
})();
