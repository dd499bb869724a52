//! The example's own touches to the pages. `--templates` takes a folder of this layout at run time.

use model_runtime::presets::PageFiles;
use model_runtime::register;

register!(PageFiles, "widgets/edtf.html", include_str!("../templates/widgets/edtf.html"));
register!(PageFiles, "messages/en.toml", include_str!("../templates/messages/en.toml"));
register!(PageFiles, "messages/cs.toml", include_str!("../templates/messages/cs.toml"));
register!(PageFiles, "pages/records/search.html", include_str!("../templates/pages/records/search.html"));
