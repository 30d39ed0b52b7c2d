//! Rankings and labelled tests, in the forms that other tools take.
