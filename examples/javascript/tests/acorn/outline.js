// For each path on standard input, prints a line: `-` if acorn rejects the file, and else its nodes as `Type:start:end`.
const fs = require('fs')
const acorn = require('acorn')

// With `exact`, a file's name says whether it is a module. Otherwise it may be a script, a module or CommonJS.
const isExact = process.argv[2] === 'exact'

// These are neither statements nor expressions, and the tree has no spans for them.
const parts = /^(Program|TemplateElement|Property|ClassBody|CatchClause|VariableDeclarator|ImportAttribute|.*Specifier)$/

function parse (path, text) {
  const named = path.endsWith('.module.js') || path.endsWith('.mjs') ? 'module' : 'script'
  for (const sourceType of isExact ? [named] : [named, 'module']) {
    try {
      const ecmaVersion = isExact ? 2023 : 2025
      return acorn.parse(text, { ecmaVersion, sourceType, preserveParens: true, allowReturnOutsideFunction: !isExact })
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
    }
  }
}

// acorn counts UTF-16 units.
function byteOffsets (text) {
  const offsets = [0]
  for (const character of text) {
    const end = offsets.at(-1) + Buffer.byteLength(character)
    for (let unit = 0; unit < character.length; unit++) offsets.push(end)
  }
  return offsets
}

function label (node) {
  if (node.type !== 'Literal') return node.type
  if (typeof node.value === 'string') return `Literal=${Buffer.from(node.value).toString('hex')}`
  if (typeof node.value !== 'number') return node.type
  const bits = Buffer.alloc(8)
  bits.writeDoubleBE(node.value)
  return `Literal=${bits.toString('hex')}`
}

function outline (program, offsets) {
  const [pending, found] = [[program], []]
  while (pending.length > 0) {
    const node = pending.pop()
    if (!parts.test(node.type)) found.push(`${label(node)}:${offsets[node.start]}:${offsets[node.end]}`)
    let children = Object.values(node).flat()
    if (node.type === 'MetaProperty') children = []
    if (node.type === 'TaggedTemplateExpression') children = [node.tag, ...node.quasi.expressions]
    for (const child of children) {
      if (typeof child?.type === 'string') pending.push(child)
    }
  }
  return found.join(' ')
}

for (const path of fs.readFileSync(0, 'utf8').split('\n').filter(Boolean)) {
  const text = fs.readFileSync(path, 'utf8')
  const program = parse(path, text)
  console.log(program ? outline(program, byteOffsets(text)) : '-')
}
