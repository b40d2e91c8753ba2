"""A tour as people see it.

`passages` follows a plan room by room, and `stages` divides it where the visitor halts. `layout`,
`crossings` and `walks` find the line to walk along, which `directions` puts into words and `maps`
draws. A `Guide` holds all this, and `text` and `page` show it.
"""
