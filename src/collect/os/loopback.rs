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
pub use linux::confine;

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::CStr;
    use std::os::fd::AsRawFd;
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use nix::fcntl::{OFlag, open};
    use nix::libc::{IFF_LOOPBACK, IFF_UP, SIOCSIFFLAGS, ifreq};
    use nix::sched::{CloneFlags, unshare};
    use nix::sys::socket::{AddressFamily, SockFlag, SockType, socket};
    use nix::sys::stat::Mode;
    use nix::unistd::{getegid, geteuid, sethostname, write};

    pub fn confine(command: &mut Command) {
        let (user, group) = (geteuid(), getegid());
        let identity = [
            (c"/proc/self/setgroups", "deny".to_owned()),
            (c"/proc/self/uid_map", format!("{user} {user} 1")),
            (c"/proc/self/gid_map", format!("{group} {group} 1")),
        ];
        // SAFETY: between fork and exec this allocates nothing and makes only system calls.
        unsafe { command.pre_exec(move || Ok(leave_the_network(&identity)?)) };
    }

    /// Any user but root needs a user namespace first, in which `identity` keeps them who they are.
    fn leave_the_network(identity: &[(&CStr, String)]) -> nix::Result<()> {
        let namespaces = CloneFlags::CLONE_NEWNET | CloneFlags::CLONE_NEWUTS;
        if unshare(namespaces).is_err() {
            unshare(namespaces | CloneFlags::CLONE_NEWUSER)?;
            for (file, text) in identity {
                write(open(*file, OFlag::O_WRONLY | OFlag::O_CLOEXEC, Mode::empty())?, text.as_bytes())?;
            }
        }
        // Java reaches "this host" by its name, whose usual address does not exist in here.
        sethostname("localhost")?;
        bring_loopback_up()
    }

    fn bring_loopback_up() -> nix::Result<()> {
        nix::ioctl_write_ptr_bad!(set_interface_flags, SIOCSIFFLAGS, ifreq);
        let socket = socket(AddressFamily::Inet, SockType::Datagram, SockFlag::SOCK_CLOEXEC, None)?;
        // SAFETY: zeroes are a valid `ifreq`, and the call only reads it.
        unsafe {
            let mut interface: ifreq = std::mem::zeroed();
            interface.ifr_name[..2].copy_from_slice(&[b'l' as _, b'o' as _]);
            interface.ifr_ifru.ifru_flags = (IFF_UP | IFF_LOOPBACK) as _;
            set_interface_flags(socket.as_raw_fd(), &interface).map(drop)
        }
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
