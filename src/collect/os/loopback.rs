//! Keeps a child's servers off the network, by giving it a network of its own with only loopback.

use std::process::Command;

/// Whether this system lets [`confine`] work. Some forbid namespaces to ordinary users.
pub fn is_available() -> bool {
    let mut trial = Command::new("true");
    confine(&mut trial);
    cfg!(target_os = "linux") && trial.status().is_ok_and(|status| status.success())
}

#[cfg(not(target_os = "linux"))]
pub fn confine(_command: &mut Command) {}

#[cfg(target_os = "linux")]
pub fn confine(command: &mut Command) {
    use std::io::Error;
    use std::os::unix::process::CommandExt;

    let check = |result: libc::c_int| if result < 0 { Err(Error::last_os_error()) } else { Ok(result) };
    // SAFETY: these take no arguments, and cannot fail.
    let (user, group) = unsafe { (libc::geteuid(), libc::getegid()) };
    let identity = [
        (c"/proc/self/setgroups", "deny".to_owned()),
        (c"/proc/self/uid_map", format!("{user} {user} 1")),
        (c"/proc/self/gid_map", format!("{group} {group} 1")),
    ];
    // SAFETY: between fork and exec this allocates nothing and makes only system calls, on memory that it owns.
    // The descriptors that it opens close on exec.
    unsafe {
        command.pre_exec(move || {
            let namespaces = libc::CLONE_NEWNET | libc::CLONE_NEWUTS;
            if libc::unshare(namespaces) < 0 {
                check(libc::unshare(namespaces | libc::CLONE_NEWUSER))?;
                for (file, text) in &identity {
                    let file = check(libc::open(file.as_ptr(), libc::O_WRONLY | libc::O_CLOEXEC))?;
                    if libc::write(file, text.as_ptr().cast(), text.len()) < 0 {
                        return Err(Error::last_os_error());
                    }
                }
            }
            // Java reaches "this host" by its name, whose usual address does not exist in here.
            check(libc::sethostname(c"localhost".as_ptr(), c"localhost".count_bytes()))?;
            let socket = check(libc::socket(libc::AF_INET, libc::SOCK_DGRAM | libc::SOCK_CLOEXEC, 0))?;
            let mut interface: libc::ifreq = std::mem::zeroed();
            interface.ifr_name[..2].copy_from_slice(&[b'l' as _, b'o' as _]);
            interface.ifr_ifru.ifru_flags = (libc::IFF_UP | libc::IFF_LOOPBACK) as _;
            check(libc::ioctl(socket, libc::SIOCSIFFLAGS as _, &interface)).map(drop)
        });
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_confined_child_has_a_network_of_its_own_or_does_not_start() {
        let mut command = Command::new("readlink");
        confine(command.arg("/proc/self/ns/net"));
        let output = command.output();
        assert_eq!(output.is_ok(), is_available());
        let own = std::fs::read_link("/proc/self/ns/net").unwrap();
        assert!(
            output.is_err()
                || String::from_utf8(output.unwrap().stdout).unwrap().trim() != own.to_str().unwrap()
        );
    }
}
