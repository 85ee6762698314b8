// Making a part of the page like the same part of a newer one, while focus and folds stay.
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function takeOver(page, selector) {
  for (const fresh of all(selector, page)) {
    const old = document.getElementById(fresh.id);
    if (!old.isEqualNode(fresh)) morphChildren(old, fresh);
  }
}

function morphChildren(old, fresh) {
  const wanted = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !wanted.has(child.id)) child.remove();
  let here = old.firstChild;
  for (const node of [...fresh.childNodes]) {
    // Moving a control would take the focus from it, so what stands before it goes.
    const same = node.id && [...old.children].find((child) => child.id === node.id);
    while (same && here && here !== same) here = withoutNode(here);
    if (here?.nodeName === node.nodeName && here.id === node.id) {
      morph(here, node);
      here = here.nextSibling;
    } else {
      old.insertBefore(node, here);
    }
  }
  while (here) here = withoutNode(here);
}

// Returns the one after it.
function withoutNode(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  if (!old.hasAttribute("data-own")) morphChildren(old, fresh);
}

// A control keeps what the user gave it, whatever its attributes say, until it is told otherwise.
function showValuesInForce(except) {
  for (const control of all("input[data-edit], select[data-edit]")) {
    if (control === except) continue;
    if (control.type === "checkbox") {
      control.checked = control.defaultChecked;
      continue;
    }
    const value = control.matches("select") ? one("option[selected]", control)?.value ?? "" : control.defaultValue;
    if (control.value !== value) control.value = value;
  }
}
