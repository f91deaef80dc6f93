//! Runs a script of calls on a monitor with keys. The test adds the modules and `main`.
//!
//! | Command | What it does |
//! |---|---|
//! | `row KIND N,N,…` | Observes an event; the kind `-` is the unnamed one, and the number `-` is missing |
//! | `skip KIND KEY TIME` | Records a dropped one |
//! | `advance TIME`, `close` | Closes cases |
//! | `restart` | Goes on from its own state |
//! | `restore HEX` | Goes on from that state |
//! | `print` | Prints the report and the state |

macro_rules! driver {
    () => {
        pub fn run() {
            let mut monitor = Monitor::new();
            for line in std::io::stdin().lines() {
                let line = line.unwrap();
                match line.split(' ').collect::<Vec<_>>()[..] {
                    ["row", kind, fields] => {
                        let numbers = fields.split(',').map(|text| text.parse().ok()).collect();
                        observe(&mut monitor, kind.parse().ok(), numbers).unwrap();
                    }
                    ["skip", kind, key, time] => skip(&mut monitor, kind.parse().ok(), key.into(), time.parse().ok()),
                    ["advance", time] => drop(advance(&mut monitor, time.parse().unwrap())),
                    ["close"] => drop(monitor.close_all()),
                    ["restart"] => monitor = Monitor::restore(&monitor.to_state()).unwrap(),
                    ["restore", hex] => {
                        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
                        let state: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
                        monitor = Monitor::restore(&state).unwrap();
                    }
                    ["print"] => {
                        for entry in &monitor.report() {
                            match entry.reading {
                                Reading::Measure(x) => println!("{} {:?} {:?} {:?}", entry.name, x.estimate, x.low, x.high),
                                Reading::Requirement(verdict) => println!("{} {verdict}", entry.name),
                            }
                        }
                        println!("{} closed, {} open", monitor.cases().closed, monitor.cases().open);
                        monitor.to_state().iter().for_each(|byte| print!("{byte:02x}"));
                        println!();
                    }
                    _ => panic!("unknown command {line}"),
                }
            }
        }
    };
}
