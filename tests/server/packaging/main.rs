//! The library as its users get it: outside the checkout, from its packages and from a git URL.

mod light;
mod moved;
mod outside;
mod packages;
mod tutorial;
