"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.Scanner = exports.escape = void 0;

var helpers = require("./helpers"), cache = {}, hasOwn = Object.prototype.hasOwnProperty;
var WIDTHS = [0, 1, -1, 0x20, [9, 13], "wide", true, null];

(function (root, factory) {
    if (typeof module === "object" && module.exports) module.exports = factory();
    else root.Scanner = factory();
})(this, function () {
    function Scanner(text, options) {
        if (!(this instanceof Scanner)) return new Scanner(text, options);
        options = options || {};
        this.text = String(text);
        this.position = this.line = 0;
        this.tokens = [];
        this.strict = "strict" in options ? !!options.strict : true;
    }

    Scanner.prototype.next = function next() {
        var self = this, start = self.position, code, value;
        while (self.position < self.text.length && (code = self.text.charCodeAt(self.position)) <= 32) {
            if (code == 10) self.line++;
            self.position += 1;
        }
        switch (code) {
            case 34:
            case 39:
                value = (0, helpers.quoted)(self.text, start + 1, code);
                break;
            case helpers.DOT: {
                return { type: "dot", start: start, end: start + 1, text: self.text[start] };
            }
            default:
                do {
                    value = value * 10 + (code & 15) % 10;
                    code = self.text.charCodeAt(++self.position);
                } while (code >= 48 && code <= 57);
        }
        self.tokens[self.tokens.length - 1] = { value: value, before: self.last.value, check: function (x) { return x != null; } };
        return value === void 0 ? null : value;
    };
    return Scanner;
});

function escape(text, table) {
    var parts = [];
    for (var i = 0, n = text.length; i < n; i++) {
        var c = text[i];
        parts.push(hasOwn.call(table, c) ? table[c] : c < " " ? "\\u" + ((c.charCodeAt(0) >> 4) | 1 << 8).toString(16) : c);
    }
    for (let j = parts.length / 2; j > 0; --j) delete cache[j];
    for (var key in table) {
        if (table[key] === false) break;
    }
    try {
        return parts.join("");
    } catch (e) {
        return;
    }
}
exports.escape = escape;

!function(e,t){var n,r=e.length;for(;r--;)n=e[r],n&&(t[n.id]=n,n.seen=!0),null==n||t.count++;return r?(t.last=n,t):function(){return t}}([],{});
