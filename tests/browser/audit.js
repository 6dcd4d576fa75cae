// Lists what has gone wrong in the rendered blocks that a selector names. For JupyterLab and the book alike.
selector => {
  const faults = [];
  for (const block of document.querySelectorAll(selector)) {
    const note = (what, text) => faults.push(`${what}: ${text.trim().slice(0, 160)}`);
    const all = inner => block.querySelectorAll(inner);
    all("mjx-merror").forEach(e => note("MathJax error", e.getAttribute("data-mjx-error") || e.textContent));
    all("mtext[mathcolor=red]").forEach(e => note("unknown macro", e.textContent));
    all('[data-mime-type$="jupyter.stderr"], [data-mime-type$="jupyter.error"], .traceback, .stderr')
      .forEach(e => note("traceback or warning", e.textContent.slice(-160)));
    all(".jp-OutputArea-output").forEach(e => {
      if (/^(Error displaying|Loading) widget/.test(e.textContent)) note("dead widget", e.textContent);
    });

    const prose = block.cloneNode(true);
    prose.querySelectorAll("mjx-container, code, pre, style, script, svg, .jp-InputArea-editor, .jp-Placeholder")
      .forEach(e => e.remove());
    const raw = prose.textContent.match(/.{0,30}(\\[a-zA-Z]{2,}|\\[([]|\$\$|\$[^$\s]([^$\n]*[^$\s])?\$).{0,50}/);
    if (raw) note("raw LaTeX", raw[0]);

    const edge = block.getBoundingClientRect().right;
    for (const math of all("mjx-container > mjx-math")) {
      const parts = [math, ...math.querySelectorAll("mjx-table")];
      const over = Math.max(...parts.map(e => e.getBoundingClientRect().right)) - edge;
      if (over > 2) note(`equation ${Math.round(over)} px too wide`, math.parentNode.textContent);
    }
  }
  return faults;
}
