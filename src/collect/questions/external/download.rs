//! The outside generators' releases: where each jar comes from, and which JDKs it runs on.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use crate::collect::jvm::jdk::Jdk;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::os::digest::sha256;
use crate::collect::os::files::replace_file;
use crate::collect::os::process::Children;
use crate::collect::questions::job::Job;

const LARGEST_JAR: u64 = 200 << 20;

#[derive(Clone, Copy)]
pub struct Release {
    pub url: &'static str,
    pub sha256: &'static str,
    /// The flag that names a jar to use instead.
    pub flag: &'static str,
    pub newest_jdk: u32,
}

impl Release {
    /// Its jar, and a toolchain that can run it on this program.
    pub fn prepare(self, job: &Job, named_jar: Option<&Path>) -> Result<(PathBuf, Toolchain)> {
        let named_jdk = job.options().generator_jdk.as_deref();
        let own = &job.subject.toolchain;
        let jdk = self.choose_jdk(&own.jdk, named_jdk, job.subject.probed.release)?;
        let jar = match named_jar {
            Some(jar) => {
                ensure!(
                    jar.is_file(),
                    "{} is not a file. Check {} and its variable",
                    jar.display(),
                    self.flag
                );
                jar.to_owned()
            }
            None => self.cached_jar(&own.cache, &own.children, &|| {
                job.progress(0, None, format!("downloading {}", self.url))
            })?,
        };
        Ok((jar, Toolchain { jdk, ..own.clone() }))
    }

    fn choose_jdk(self, own: &Jdk, named: Option<&Path>, release: u32) -> Result<Jdk> {
        let newest = self.newest_jdk;
        ensure!(
            release <= newest,
            "it cannot read classes newer than Java {newest}, and the program was compiled for Java {release}. \
             Compile it with `--release {newest}`, or use --generator nearby"
        );
        let fits = |jdk: &Jdk| (release..=newest).contains(&jdk.version);
        let needs = format!("it needs a JDK from {} to {newest}", release.max(8));
        if let Some(home) = named {
            let jdk = Jdk::at(home).context("--generator-jdk")?;
            ensure!(fits(&jdk), "{needs}, and --generator-jdk names JDK {}", jdk.version);
            return Ok(jdk);
        }
        let found = Some(own.clone()).filter(fits).or_else(|| Jdk::installed().into_iter().find(fits));
        found.with_context(|| {
            format!("{needs}, and the project's is {}. Name another with --generator-jdk", own.version)
        })
    }

    fn cached_jar(self, cache: &Path, children: &Children, on_download: &dyn Fn()) -> Result<PathBuf> {
        let jar = cache.join(self.url.rsplit('/').next().unwrap_or_default());
        if jar.is_file() {
            return Ok(jar);
        }
        on_download();
        // On a thread that can be left behind, so that Ctrl-C need not wait for the network.
        let download = thread::spawn(move || self.download());
        while !download.is_finished() {
            children.check()?;
            thread::sleep(Duration::from_millis(20));
        }
        let bytes =
            download.join().unwrap_or_else(|_| Err(anyhow!("the download failed"))).map_err(|error| {
                anyhow!(
                    "cannot download {} ({error:#}). Put that file at {}, or name it with {}",
                    self.url,
                    jar.display(),
                    self.flag
                )
            })?;
        replace_file(&jar, bytes).map(|()| jar)
    }

    fn download(self) -> Result<Vec<u8>> {
        let seconds = |seconds| Some(Duration::from_secs(seconds));
        // ureq's default provider takes minutes to compile.
        #[expect(
            deprecated,
            reason = "it lacks post-quantum secrecy, but the jar is public and its hash is pinned"
        )]
        let provider = rustls::crypto::ring::default_provider().into();
        let tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build();
        let config = ureq::config::Config::builder().tls_config(tls);
        let config = config.timeout_resolve(seconds(10)).timeout_connect(seconds(10));
        let agent =
            config.timeout_recv_response(seconds(30)).timeout_global(seconds(600)).build().new_agent();
        let mut bytes = Vec::new();
        agent.get(self.url).call()?.into_body().into_reader().take(LARGEST_JAR).read_to_end(&mut bytes)?;
        let found = sha256(&bytes);
        ensure!(found == self.sha256, "its SHA-256 is {found}, not {}", self.sha256);
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use super::*;

    const SHA256_OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    /// A release on a loopback server, which answers one request.
    fn served(status: &'static str, body: &'static str) -> Release {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/tool-1.jar", listener.local_addr().unwrap()).leak();
        thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        });
        Release { url, sha256: SHA256_OF_ABC, flag: "--tool-jar", newest_jdk: 17 }
    }

    #[test]
    fn a_jar_is_downloaded_once() {
        let (release, cache) = (served("200 OK", "abc"), tempfile::tempdir().unwrap());
        let jar = release.cached_jar(cache.path(), &Children::default(), &|| {}).unwrap();
        assert_eq!(std::fs::read(&jar).unwrap(), b"abc");
        assert_eq!(
            release.cached_jar(cache.path(), &Children::default(), &|| panic!("downloaded again")).unwrap(),
            jar
        );
    }

    #[test]
    fn a_wrong_or_missing_file_is_not_kept_and_the_error_says_where_to_put_one() {
        for (status, body, cause) in [("200 OK", "abd", "its SHA-256 is"), ("404 Not Found", "", "404")] {
            let cache = tempfile::tempdir().unwrap();
            let error = served(status, body)
                .cached_jar(cache.path(), &Children::default(), &|| {})
                .unwrap_err()
                .to_string();
            let place = cache.path().join("tool-1.jar");
            assert!(
                error.contains(cause) && error.contains(&format!("Put that file at {}", place.display())),
                "{error}"
            );
            assert!(!place.exists());
        }
    }

    #[test]
    fn a_download_over_https_starts_a_handshake() {
        const TLS_HANDSHAKE: u8 = 22;
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("https://{}/tool-1.jar", listener.local_addr().unwrap()).leak();
        let server = thread::spawn(move || {
            let mut first = [0];
            listener.accept().unwrap().0.read_exact(&mut first).unwrap();
            first[0]
        });
        assert!(Release { url, sha256: "", flag: "", newest_jdk: 17 }.download().is_err());
        assert_eq!(server.join().unwrap(), TLS_HANDSHAKE);
    }

    #[test]
    fn a_program_too_new_is_refused_whatever_the_jdk() {
        let release = Release { url: "", sha256: "", flag: "", newest_jdk: 17 };
        let jdk = Jdk { home: "jdk".into(), version: 17 };
        assert_eq!(release.choose_jdk(&jdk, None, 11).unwrap(), jdk);
        assert!(release.choose_jdk(&jdk, None, 21).unwrap_err().to_string().contains("compiled for Java 21"));
    }
}
