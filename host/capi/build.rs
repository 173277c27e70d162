//! Names the shared library after its ABI's version.

fn main() {
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libnrgrid.so.1");
}
