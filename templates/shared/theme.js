// Light or dark, printing, and the mark on the section in view.
const theme = (() => {
  const root = document.documentElement.classList;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const changed = () => dispatchEvent(new Event("restyle"));
  system.addEventListener("change", changed);
  document.querySelector(".theme").addEventListener("click", () => {
    const dark = root.contains("dark") || (system.matches && !root.contains("light"));
    root.toggle("light", dark);
    root.toggle("dark", !dark);
    changed();
  });

  let opened = [];
  addEventListener("beforeprint", () => {
    opened = [...document.querySelectorAll("details:not([open])")];
    for (const each of opened) each.open = true;
    root.add("printing");
    changed();
  });
  addEventListener("afterprint", () => {
    for (const each of opened) each.open = false;
    root.remove("printing");
    changed();
  });

  const inView = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const link = document.querySelector(`.bar nav a[href="#${target.id}"]`);
      if (link) link.ariaCurrent = isIntersecting ? "location" : null;
    }
  }, { rootMargin: "-30% 0px -69%" });
  for (const section of document.querySelectorAll("main > section[id]")) inView.observe(section);

  const probe = document.body.appendChild(document.createElement("span"));
  return {
    printing: () => root.contains("printing"),
    colour(variable) {
      probe.style.color = `var(${variable})`;
      return getComputedStyle(probe).color;
    },
  };
})();
