//! The bytes of a state.

use fairc::__private::events::Value;
use fairc::__private::interpret::Monitor;
use fairc::__private::runtime::{StateEdges, StateError, StateReader, StateWriter, state_checksum};

use crate::streams::{example, observed, program, programs, stream};

fn monitor(spec: &str) -> Monitor {
    let program = program(spec);
    observed(
        &Monitor::new(program.clone()),
        &stream(&program, 100, 30, 1),
    )
}

/// Puts the checksum right after an edit.
fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(state_checksum(&bytes).to_le_bytes());
    bytes
}

/// The 128-bit FNV-1a hash.
fn fnv(parts: &[&[u8]]) -> Vec<u8> {
    let step = |hash: u128, &byte: &u8| {
        (hash ^ u128::from(byte)).wrapping_mul(309_485_009_821_345_068_724_781_371)
    };
    parts
        .concat()
        .iter()
        .fold(144_066_263_297_769_815_596_495_629_667_062_367_629, step)
        .to_le_bytes()
        .to_vec()
}

#[test]
fn the_checksum_is_crc_32() {
    assert_eq!(state_checksum(b"123456789"), 0xcbf4_3926);
}

#[test]
fn the_layout_is_as_documented() {
    let program = program("event { ok: bool } assume mixing 2 measure m = P(ok -> ok)");
    let rows = [Some(true), Some(true), None, Some(true), Some(false)]
        .map(|ok| ok.map(|ok| vec![Value::Truth(ok)]));
    let words = |words: &[u64]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<_>>()
    };
    let section = |tag: &[u8], parts: &[&[u8]]| {
        [tag, &words(&[parts.concat().len() as u64]), &parts.concat()].concat()
    };
    let settings = words(&[2_f64.to_bits(), 0.95_f64.to_bits(), 0, 0, 0]);
    let one = 1_f64.to_bits();
    let text = |text: &str| [&words(&[text.len() as u64]), text.as_bytes()].concat();
    let field = fnv(&[&text("field"), &text("ok"), &text("bool")]);
    let read = |offset| fnv(&[&text("value"), &field, &words(&[offset, 0])]);
    let always = fnv(&[&text("truth"), &words(&[1])]);
    let record = |value: &[u8], condition: &[u8], scale: [u64; 3], count, sum| {
        let fingerprint = fnv(&[
            &text("mean"),
            value,
            condition,
            &words(&[2, 1]),
            &words(&scale),
        ]);
        [fingerprint, words(&scale), words(&[count, sum, 0, 0, 0])].concat()
    };
    let expected = [
        b"\x89fairc\r\n".to_vec(),
        words(&[1, 396]),
        section(b"HEAD", &[&words(&[4, 1]), &settings, &settings]),
        section(b"EDGE", &[&words(&[1, 1, 1])]),
        section(
            b"SUMS",
            &[
                &record(&read(1), &read(0), [0, 1, one], 2, 1),
                &record(&always, &always, [1, 0, one], 2, 0),
            ],
        ),
        section(b"VALS", &[&field, &words(&[0, one, 0])]),
        vec![0; 4],
    ];
    assert_eq!(
        observed(&Monitor::new(program), &rows).save(),
        resealed(expected.concat())
    );
}

#[test]
fn a_plan_fixes_the_length() {
    for program in programs() {
        let (blank, len) = (Monitor::new(program.clone()), program.state_len());
        assert_eq!(
            [
                blank.save().len(),
                observed(&blank, &stream(&program, 50, 9, 1)).save().len()
            ],
            [len; 2]
        );
    }
}

#[test]
fn every_truncation_and_changed_byte_is_refused() {
    let spec = "event { ok: bool } assume markov measure m = P(ok -> ok)";
    let mut bytes = monitor(spec).save_with(&[(*b"note", b"text".to_vec())]);
    assert!(StateReader::open(&bytes).is_ok());
    for at in 0..bytes.len() {
        assert_eq!(
            StateReader::open(&bytes[..at]).err(),
            Some(StateError::Damaged)
        );
        for flip in 1..=255 {
            bytes[at] ^= flip;
            assert!(StateReader::open(&bytes).is_err(), "byte {at}");
            bytes[at] ^= flip;
        }
    }
    bytes.push(0);
    assert_eq!(StateReader::open(&bytes).err(), Some(StateError::Damaged));
}

#[test]
fn nonsense_with_a_right_checksum_never_panics() {
    for spec in [
        example("lending_scored.fair"),
        example("lending.fair") + "method classic",
    ] {
        let saved = monitor(&spec);
        let bytes = saved.save();
        for (at, byte) in (0..bytes.len() - 4).flat_map(|at| [(at, 0), (at, 0x7f), (at, 0xff)]) {
            let mut changed = bytes.clone();
            changed[at] = byte;
            if let Ok(mut reader) = StateReader::open(&resealed(changed))
                && let Ok(restored) = saved.resumed(&mut reader)
            {
                let mut joined = saved.clone();
                let is_merged = joined.merge(&restored).is_ok();
                assert_eq!(
                    joined.counts().events,
                    saved.events() + u64::from(is_merged) * restored.events()
                );
            }
        }
    }
}

#[test]
fn later_releases_can_add_sections_and_versions() {
    let saved = monitor(&example("lending.fair"));
    let restore = |bytes: &[u8]| {
        Monitor::restore(saved.program().clone(), bytes).map(|monitor| monitor.counts())
    };
    assert_eq!(
        restore(&saved.save_with(&[(*b"more", vec![1, 2, 3])])),
        Ok(saved.counts())
    );
    assert_eq!(
        restore(&saved.save_with(&[(*b"MORE", vec![])])),
        Err(StateError::TooNew.into())
    );
    let mut bytes = saved.save();
    bytes[8] = 2;
    assert_eq!(restore(&resealed(bytes)), Err(StateError::TooNew.into()));
    assert_eq!(
        restore(b"group,ok\nA,1\n"),
        Err(StateError::NotAState.into())
    );
}

#[test]
fn a_short_buffer_is_an_error() {
    let bytes = monitor(&example("compas.fair")).save();
    let header = StateReader::open(&bytes).unwrap().header;
    for len in 0..200 {
        let written = StateWriter::new(
            &mut vec![0; len],
            &header,
            StateEdges {
                room: 0,
                first: 0,
                last: 0,
            },
        )
        .finish();
        assert_eq!(
            written,
            if len < 172 {
                Err(StateError::BufferTooSmall)
            } else {
                Ok(172)
            }
        );
    }
}
