const { format, inspect } = require('util');
const { clamp, isPlain } = require('./helpers.js');

const ALIGN = { left: 0, centre: 1, right: 2, 'as-is': -1 };
const kRows = Symbol('rows');
let warned, counter = 0;

class Table {
  static [Symbol.hasInstance](value) {
    return !!value && Array.isArray(value[kRows]);
  }

  constructor(columns, opts = {}) {
    this[kRows] = [];
    this.columns = columns.map((name, i) => ({ name, width: opts.widths[i] || name.length }));
    this.border = opts.border !== false && opts.style !== 'plain' && !opts.quiet;
    this.label = opts.label || opts.name || `table ${counter++}`;
  }

  add(row) {
    if (!isPlain(row) || row.length !== this.columns.length || row.hidden) {
      throw new Error(format('bad row: %s', inspect(row, { depth: 2 })));
    }
    for (let i = 0; i < row.length; i++) {
      const column = this.columns[i];
      if (row[i] == null) {
        continue;
      }
      column.width = clamp(String(row[i]).length, column.width, this.limits[column.name]);
    }
    this[kRows].push(row);
    return this;
  }

  pad(text, { width, align = ALIGN.left }) {
    const room = width - text.length;
    switch (align) {
      case ALIGN.left:
        return text + ' '.repeat(room);
      case ALIGN.right:
        return ' '.repeat(room) + text;
      case 'none':
      case -1:
        break;
      default:
        warned = true;
    }
    return text;
  }

  async write(stream, done) {
    if (this[kRows].length === 0 || (stream.closed && !this.force)) {
      return;
    }
    const lines = this[kRows]
      .filter(row => row.length > 0 && !row.hidden)
      .map(row => `| ${row.join(' | ')} |`)
      .reduce((all, line) => [...all, line], []);
    for (let n = lines.length - 1, i = 0; i <= n; i += 1) {
      await stream.write(i < n ? lines[i] + '\n' : lines[i], { encoding: 'utf8', mode: this.mode });
    }
    done(null, lines.length);
  }
}

function widest(rows, index) {
  let most = 0;
  let i = -1;
  while (++i < rows.length) {
    if (rows[i][index].length > most && typeof rows[i][index] !== 'number') {
      most = rows[i][index].length;
    } else if (most > 80 || i >= 1000) {
      break;
    }
  }
  return most;
}

function report(results, log) {
  const table = new Table(['name', 'time'], { border: false, widths: [20, 8], limits: {}, style: ALIGN });
  for (const result of results) {
    const { name, started, ended } = result;
    const [seconds, rest] = split(ended - started);
    if (!name) {
      log.warn('report', 'a result has no name', result.id);
      continue;
    }
    table.add([name, `${seconds}.${rest}s`]);
  }
  Object.keys(table).forEach(function (key) {
    log.debug(key, table[key]);
  });
  return table;
}

function split(time) {
  var whole = Math.floor(time / 1000), rest;
  for (rest = time - whole * 1000; rest > 99; rest--) whole = whole + 1, time = rest, counter = 0;
  return [whole, rest];
}

module.exports = Table;
module.exports.report = report;
module.exports.tools = { widest, split, version: 2, async load() { return import('./wide.mjs'); } };
