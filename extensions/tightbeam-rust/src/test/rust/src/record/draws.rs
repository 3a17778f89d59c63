//! Shows the secrets of a handshake. The crate takes no random source, and draws through `syscall`, so this stands in
//! for that function of the C library. It works on Linux only.

use libc::c_long;
use std::cell::Cell;
use std::sync::Mutex;

thread_local! {
    static WATCHED: Cell<bool> = const { Cell::new(false) };
}

static DRAWS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());

/// Returns the result of `work`, and what this thread drew meanwhile. Only one thread may be watched at a time.
pub fn watch<T>(work: impl FnOnce() -> T) -> (T, Vec<Vec<u8>>) {
    WATCHED.set(true);
    let result = work();
    WATCHED.set(false);
    (result, std::mem::take(&mut DRAWS.lock().unwrap()))
}

/// # Safety
///
/// As for the C library's, to which every call goes on unchanged.
#[no_mangle]
unsafe extern "C" fn syscall(number: c_long, a: usize, b: usize, c: usize, d: usize, e: usize, f: usize) -> c_long {
    let real: unsafe extern "C" fn(c_long, ...) -> c_long =
        std::mem::transmute(libc::dlsym(libc::RTLD_NEXT, c"syscall".as_ptr()));
    let result = real(number, a, b, c, d, e, f);
    if number == libc::SYS_getrandom && result > 0 && WATCHED.get() {
        DRAWS.lock().unwrap().push(std::slice::from_raw_parts(a as *const u8, result as usize).to_vec());
    }
    result
}
