// Runs one generated monitor under a script on standard input. Each line is a command:
//
//   observe|observe_all|step EVENT…   an event is its fields' numbers, with commas; `-` is missing
//   gap, save, restore HEX, report
//   new                               starts another monitor on top of the stack
//   merge                             merges the top monitor into the one below

fn unhex(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[at..at + 2], 16).unwrap();
    (0..text.len()).step_by(2).map(byte).collect()
}

/// Expects `Monitor` and its types, `event` and `by_name` to be in scope.
macro_rules! driver {
    () => {
        fn print(report: &Report) {
            print!("{} {}", report.events(), report.gaps());
            for entry in report {
                let index: Vec<_> = entry.index.iter().map(|pair| pair.1).collect();
                print!("\t{}{index:?} = ", entry.name);
                match entry.reading {
                    Reading::Measure(x) => print!("{:?} {:?} {:?}", x.estimate, x.low, x.high),
                    Reading::Requirement(verdict) => print!("{verdict}"),
                }
            }
            println!();
        }

        fn check_views(monitor: &Monitor, report: &Report) {
            let entries: Vec<_> = report.iter().collect();
            let live = by_name(monitor.measures(), monitor.requirements());
            assert_eq!(live, by_name(report.measures(), report.requirements()));
            for (line, reading) in live {
                assert_eq!(entries[line].reading, reading);
            }
        }

        pub fn run() {
            let mut stack = vec![Monitor::new()];
            for line in std::io::stdin().lines().map(Result::unwrap) {
                let (command, rest) = line.split_once(' ').unwrap_or((&line, ""));
                let later = (command == "merge").then(|| stack.pop().unwrap());
                let monitor = stack.last_mut().unwrap();
                let numbers = |text: &str| text.split(',').map(|x| x.parse().ok()).collect();
                let mut events = rest.split_whitespace().map(|text| event(numbers(text)));
                match command {
                    "observe" => events
                        .try_for_each(|event| monitor.observe(&event))
                        .unwrap(),
                    "observe_all" => monitor.observe_all(&events.collect::<Vec<_>>()).unwrap(),
                    "step" => events.for_each(|event| print(monitor.step(&event).unwrap())),
                    "gap" => monitor.gap(),
                    "new" => stack.push(Monitor::new()),
                    "merge" => {
                        if let Err(error) = monitor.merge(&later.unwrap()) {
                            println!("error: {error}");
                        }
                    }
                    "save" => {
                        let mut bytes = vec![0; 1 << 21];
                        let length = monitor.save(&mut bytes).unwrap();
                        bytes.truncate(length);
                        println!(
                            "{}",
                            String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")))
                        );
                    }
                    "restore" => match Monitor::restore(&crate::unhex(rest)) {
                        Ok(restored) => *monitor = restored,
                        Err(error) => println!("error: {error}"),
                    },
                    "report" => {
                        let report = monitor.report();
                        check_views(monitor, &report);
                        print(&report);
                    }
                    _ => panic!("no command {command}"),
                }
            }
        }
    };
}
