"""The one way in for a graph, and the ways out.

    file   -> bytes -> text -> one reader (`files`)  \\
                                                      > raw graph -> build -> Graph
    object ---------------> one adapter (`objects`)  /

A reader or an adapter reports what its source says, as a `RawGraph`, and no more. Only `build`
applies the options. Whatever is in doubt is an `InputError` that names the choice.

Throughout, `ends` is an m by 2 array with a row for each listed edge, and the *range* is that of
`min_value` and `max_value`.
"""
