import render, { mount, patch as update } from './render.mjs';
import * as dom from './dom.mjs';
import { clamp } from './math.mjs';

export const GAP = 4;

export function layout(items, width = 80, { wrap, gap = GAP } = {}) {
  let x = 0, rows = [[]];
  items.forEach((item) => {
    if (wrap && x + item.width > width) {
      rows.push([]);
      x = 0;
    }
    rows.at(-1).push({ ...item, x: clamp(x, 0, width), visible: !item.hidden });
    x += item.width + gap;
  });
  return rows;
}

export async function show(node) {
  const view = class { open = false; };
  [node.first, node.last] = await mount(dom.body, new view());
  update(node, ({ open }) => open && render(node));
}

export class Panel {
  toString() { return '[Panel]'; }
}

export { render, update };
export default layout;
