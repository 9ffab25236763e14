//! The IPASIR interface for C, as `include/ipasir.h` declares it.
//!
//! No panic crosses the boundary: after one, or after a literal that is out of range, every solve gives
//! 0. Every function but the first two needs a pointer from [`ipasir_init`] that has not been released,
//! and that no other thread is using. A null pointer is ignored.

#![expect(unsafe_code, reason = "the C interface")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxHashSet;

use crate::cnf::Lit;
use crate::limits::Limits;
use crate::sat::observe::Observer;
use crate::sat::{Answer, Solver};

const SIGNATURE: &CStr = match CStr::from_bytes_with_nul(
    concat!("clausal-", env!("CARGO_PKG_VERSION"), "\0").as_bytes(),
) {
    Ok(signature) => signature,
    Err(_) => unreachable!(),
};

#[derive(Default)]
struct Handle {
    solver: Solver,
    clause: Vec<Lit>,
    assumptions: Vec<Lit>,
    /// Those of the last call, as DIMACS numbers.
    failed: FxHashSet<i32>,
    limits: Limits,
    listener: Option<Listener>,
    is_broken: bool,
}

/// The caller's own pointer, which is only handed back, on the thread that solves.
#[derive(Clone, Copy)]
struct Data(usize);

impl Data {
    fn pointer(self) -> *mut c_void {
        std::ptr::with_exposed_provenance_mut(self.0)
    }
}

struct Listener {
    data: Data,
    max_len: usize,
    learn: extern "C" fn(*mut c_void, *mut i32),
}

impl Observer for Listener {
    fn longest_learned(&self) -> usize {
        self.max_len
    }

    fn learned(&mut self, clause: &[Lit]) {
        let mut numbers: Vec<_> = clause.iter().map(|lit| lit.to_dimacs()).chain([0]).collect();
        (self.learn)(self.data.pointer(), numbers.as_mut_ptr());
    }
}

/// Gives the default if the handle is null or broken, or breaks now, as `None` says.
unsafe fn with<T: Default>(handle: *mut c_void, work: impl FnOnce(&mut Handle) -> Option<T>) -> T {
    // SAFETY: the caller has the only pointer to a live handle, or a null one.
    let Some(handle) =
        unsafe { handle.cast::<Handle>().as_mut() }.filter(|handle| !handle.is_broken)
    else {
        return T::default();
    };
    let result = catch_unwind(AssertUnwindSafe(|| work(handle))).ok().flatten();
    handle.is_broken = result.is_none();
    result.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn ipasir_signature() -> *const c_char {
    SIGNATURE.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn ipasir_init() -> *mut c_void {
    catch_unwind(|| Box::into_raw(Box::<Handle>::default()).cast()).unwrap_or(std::ptr::null_mut())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_release(handle: *mut c_void) {
    if !handle.is_null() {
        // SAFETY: it came from `Box::into_raw`, and the caller uses it no more.
        let handle = unsafe { Box::from_raw(handle.cast::<Handle>()) };
        _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_add(handle: *mut c_void, number: i32) {
    let add = |handle: &mut Handle| {
        if number == 0 {
            handle.solver.add_clause(&handle.clause);
            handle.clause.clear();
        } else {
            handle.clause.push(Lit::try_from_dimacs(number)?);
        }
        Some(())
    };
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, add) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_assume(handle: *mut c_void, number: i32) {
    // SAFETY: the module's contract on the pointer.
    unsafe {
        with(handle, |handle| Lit::try_from_dimacs(number).map(|lit| handle.assumptions.push(lit)));
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_solve(handle: *mut c_void) -> c_int {
    let solve = |handle: &mut Handle| {
        let Handle { solver, assumptions, failed, limits, listener, .. } = handle;
        let answer = solver.call(assumptions, limits, listener.as_mut().map(|own| own as _));
        assumptions.clear();
        *failed = solver.failed_assumptions().iter().map(|lit| lit.to_dimacs()).collect();
        Some(match answer {
            Answer::Sat => 10,
            Answer::Unsat => 20,
            Answer::Unknown(_) => 0,
        })
    };
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, solve) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_val(handle: *mut c_void, number: i32) -> i32 {
    let value = |handle: &mut Handle| {
        let value = Lit::try_from_dimacs(number).and_then(|lit| handle.solver.value(lit));
        Some(value.map_or(0, |is_true| if is_true { number } else { -number }))
    };
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, value) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_failed(handle: *mut c_void, number: i32) -> c_int {
    let has_failed = |handle: &mut Handle| Some(handle.failed.contains(&number).into());
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, has_failed) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_set_terminate(
    handle: *mut c_void,
    data: *mut c_void,
    terminate: Option<extern "C" fn(*mut c_void) -> c_int>,
) {
    let data = Data(data.expose_provenance());
    let set = |handle: &mut Handle| {
        handle.limits =
            Limits::none().watch(move || terminate.is_some_and(|asks| asks(data.pointer()) != 0));
        Some(())
    };
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, set) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ipasir_set_learn(
    handle: *mut c_void,
    data: *mut c_void,
    max_len: c_int,
    learn: Option<extern "C" fn(*mut c_void, *mut i32)>,
) {
    let (data, max_len) = (Data(data.expose_provenance()), max_len.max(0) as usize);
    let set = |handle: &mut Handle| {
        handle.listener = learn.map(|learn| Listener { data, max_len, learn });
        Some(())
    };
    // SAFETY: the module's contract on the pointer.
    unsafe { with(handle, set) }
}
