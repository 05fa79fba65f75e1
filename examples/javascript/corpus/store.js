'use strict'

const fs = require('node:fs/promises')
const { join, resolve, sep: separator } = require('node:path')
const EventEmitter = require('node:events')

const DEFAULTS = Object.freeze({ limit: 100, ttl: 60 * 1000, stale: false, tags: [], 'max-age': null })
const isName = (text) => typeof text === 'string' && /^[a-z][\w-]*$/i.test(text)
const byAge = (a, b) => a.time - b.time || a.key.localeCompare(b.key, 'en')
const noop = () => {}

/**
 * A cache that writes through to a folder.
 */
class Store extends EventEmitter {
  static #count = 0
  #entries = new Map()
  #closed

  constructor (folder, { limit = DEFAULTS.limit, log, ...rest } = {}) {
    super()
    if (!folder || typeof folder !== 'string') {
      throw new TypeError(`a folder is needed, not ${typeof folder}`)
    }
    this.folder = resolve(folder)
    this.options = { ...DEFAULTS, ...rest, limit, log: log ?? noop }
    this.id = ++Store.#count
  }

  static from (other, options = {}) {
    return other instanceof Store ? other : new Store(other.folder, options)
  }

  get size () {
    return this.#entries.size
  }

  set limit (value) {
    this.options.limit = Math.max(1, value)
  }

  async get (key, fallback) {
    const entry = this.#entries.get(key)
    if (entry && !this.#isStale(entry)) {
      entry.hits += 1
      return entry.value
    } else if (entry === undefined && !isName(key)) {
      return null
    } else {
      this.#entries.delete(key)
    }
    try {
      const text = await fs.readFile(join(this.folder, `${key}.json`), 'utf8')
      const { value, meta: { time } } = JSON.parse(text)
      this.#entries.set(key, { key, value, time, hits: 0 })
      return value
    } catch (error) {
      if (error.code !== 'ENOENT' && error.code !== 'EISDIR') {
        throw Object.assign(new Error('cannot read ' + key), { code: error.code, cause: error })
      }
      return fallback?.(key) ?? this.options.defaults?.[key]
    } finally {
      this.emit('read', key, this.parent?.id)
    }
  }

  #isStale ({ time }) {
    return Date.now() - time > this.options.ttl
  }

  async trim (...keep) {
    const [oldest, ...others] = [...this.#entries.values()].sort(byAge)
    let removed = 0
    for (const { key, hits } of others) {
      if (keep.includes(key) || hits >= 10) {
        continue
      }
      await fs.rm(this.folder + separator + key, { force: true })
      removed++
    }
    for (const [name, list] of Object.entries(this.groups)) {
      this.groups[name] = list.filter(key => key !== oldest.key).map((key, index) => ({ key, index }))
    }
    await Promise.all(keep.map(async (key) => {
      const value = await this.get(key)
      return value && [key, value]
    }))
    return new Promise((resolve, reject) => {
      this.once('error', reject)
      setTimeout(() => resolve(removed), 0)
    })
  }
}

const open = async folder => {
  await fs.mkdir(folder, { recursive: true }).catch(() => false)
  const store = new Store(folder)
  for (const name of await fs.readdir(folder)) {
    store.get(name.replace(/\.json$/, ''))
  }
  return store
}

module.exports = {
  Store,
  open,
  kinds: ['memory', 'disk'],
  describe (store) {
    return `${store.size} in ${store.folder}`
  },
}
