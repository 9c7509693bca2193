//! Tests of what users see, through the binary and the library. They share one crate, so that
//! they link once.

mod any_labels;
mod ask;
mod brute_force;
mod brute_labels;
mod brute_trees;
mod coq;
mod differential;
mod docs;
mod edits;
mod errors;
mod expectations;
mod formats;
mod generator;
mod inputs;
mod inspection;
mod latex;
mod limits;
mod live;
mod messages;
mod mutation;
mod operators;
mod outputs;
mod partial_rows;
mod programs;
mod repair;
mod signatures;
mod source_generator;
mod sublabels;
mod support;
mod table;
mod theorem;
mod translations;
mod verdicts;
mod verify;
mod watch;
