//! A bucket of S3, or of a server that speaks its protocol.

use std::sync::Arc;
use std::time::Duration;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::prefix::PrefixStore;
use object_store::{ClientOptions, ObjectStore, RetryConfig};

/// How long the store may be silent. A whole transfer has no limit, since a slow client sets its pace.
const SILENCE: Duration = Duration::from_mins(2);

/// Opens `BUCKET/PREFIX?OPTIONS`. An error does not quote it, since it may hold a secret.
pub(super) fn open(address: &str) -> Result<Arc<dyn ObjectStore>, String> {
    let (place, query) = address.split_once('?').unwrap_or((address, ""));
    let (bucket, prefix) = place.split_once('/').unwrap_or((place, ""));
    if bucket.is_empty() || !bucket.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte)) {
        return Err(
            "write the URL as s3://BUCKET/PREFIX, and put keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY".into()
        );
    }
    let (mut builder, mut asks_machine) = (AmazonS3Builder::from_env().with_bucket_name(bucket), false);
    for (name, value) in form_urlencoded::parse(query.as_bytes()) {
        match (&*name, &*value) {
            ("endpoint", _) => builder = builder.with_config(AmazonS3ConfigKey::S3Endpoint, value),
            ("region", _) => builder = builder.with_region(value),
            ("credentials", "machine") => asks_machine = true,
            _ => return Err("the URL's options are `endpoint`, `region` and `credentials=machine`".to_owned()),
        }
    }
    // With no key, the client would go and ask the cloud's metadata service for one.
    if !asks_machine && builder.get_config_value(&AmazonS3ConfigKey::AccessKeyId).is_none() {
        return Err("set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or add `credentials=machine` to the URL to use \
            the role of this machine"
            .to_owned());
    }
    let endpoint = [AmazonS3ConfigKey::S3Endpoint, AmazonS3ConfigKey::Endpoint]
        .iter()
        .find_map(|key| builder.get_config_value(key));
    if let Some(endpoint) = &endpoint
        && !(endpoint.starts_with("http")
            && endpoint.parse::<axum::http::Uri>().is_ok_and(|uri| uri.scheme().is_some()))
    {
        return Err("the endpoint is not an address such as https://s3.example.org".to_owned());
    }
    let is_plain = endpoint.is_some_and(|endpoint| endpoint.starts_with("http://"));
    let client = ClientOptions::new().with_allow_http(is_plain).with_timeout_disabled().with_read_timeout(SILENCE);
    let retry = RetryConfig { max_retries: 3, ..RetryConfig::default() };
    let store = builder.with_client_options(client).with_retry(retry).build().map_err(|error| error.to_string())?;
    let store = PrefixStore::new(store, prefix);
    // A wrong bucket or key is told now, and not at the first upload.
    let listed = crate::blocking::wait(store.list_with_delimiter(Some(&"nothing".into())));
    listed.map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
    Ok(Arc::new(store))
}
