"""Which rows of a table count, before they are added up.

A ledger has purchases beside its sales, and a list of stock has blocked batches. `columns` finds
what tells such rows apart, `rules` says what each meaning does in a kind of table, and `judging`
applies that. What is not understood is asked about, in `questions`.
"""
