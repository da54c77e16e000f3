"""What an arriving record is, given what is stored under its key. Nothing here reads or writes the store.

The first row that fits gives the verdict. "This list" is the list that the harvest is reading. It is not
the run: a later run may resume a list, and a list whose token is refused starts again as a new one.

| Verdict          | The arrival                                             | What is done               |
| ---------------- | ------------------------------------------------------- | -------------------------- |
| SHARED_DELETION  | is a deleted header with a shared identifier            | Waits for a full list      |
| PUT_OFF          | is from a file, and older than an earlier list's state  | Taken after the last file  |
| DIFFERENT_OBJECT | is a second object under one identifier in this list    | Each gets a key of its own |
| EARLIER_STATE    | is no newer than the stored state, which is yet to come | Passed over                |
| OVERTAKEN        | is older than a state that this list has already given  | Passed over, and reported  |
| STILL_DELETED    | is a deletion of a deleted record                       | Nothing                    |
| NEVER_STORED     | is a deletion of a record whose content never arrived   | Stored as deleted          |
| DELETED          | is any other deletion                                   | Staged for the guard       |
| UNFETCHED        | could not be fetched                                    | Quarantined, asked again   |
| STILL_UNREADABLE | has the stored content, which is not XML                | Stays in quarantine        |
| REMAP            | has the stored content, but its items may change        | Mapped again               |
| UNCHANGED        | has the stored content                                  | Noted as listed            |
| UNREADABLE       | has other content, which is not XML                     | A new version, quarantined |
| NEW              | has content, and no live record has its key             | A new version, mapped      |
| CHANGED          | has other content                                       | A new version, mapped      |

Two records are different objects only if one list gives both; `sameness.py` has the test. Other content
that comes in a later list is an edit, whatever object it describes. But once an identifier is known to be
shared, the object's identity is part of the key (`keys.py`), so another object is simply NEW.

`decision.py` applies the table, and `write/batch.py` does what the last column says.
"""
